// The dense arithmetic of a sparse factorisation, in the widest vectors that the processor has. Unlike the BLAS, it
// costs nothing to load, serves any number of threads at once, and is quick on blocks of a dozen rows.
#pragma once

#include "base/numbers.hpp"

#include <cstddef>
#include <vector>

namespace ritz {

/// The kernels work on whole cache lines. A column that they write starts on one, and they round its length up.
inline constexpr std::size_t line_bytes = 64;
template <class Scalar>
inline constexpr Index line_length = line_bytes / sizeof(Scalar);

template <class Scalar>
constexpr Index round_down_to_line(Index count) {
    return count & -line_length<Scalar>;
}
template <class Scalar>
constexpr Index round_up_to_line(Index count) {
    return round_down_to_line<Scalar>(count + line_length<Scalar> - 1);
}

/// target(i, j) -= the sum over k of left(i, k) pivots(k) right(j, k), for i >= j. All are stored by columns.
/// What lies above the diagonal may be changed too. An entry's bits do not depend on its place in the target.
template <class Scalar>
struct TrapezoidUpdate {
    static constexpr Index most_columns = 192;

    Scalar* target;
    std::size_t target_stride;
    const Scalar* left;
    const Scalar* right;
    /// Of `left` and `right`.
    std::size_t stride;
    const Scalar* pivots;
    Index rows;
    Index columns;
    Index depth;
    bool conjugates_right;
    /// The target is taken for zero, and not read.
    bool is_fresh;
};

/// target(i) = scale (source(i) - the sum over k of columns(i, k) factors(k)). The source may be the target.
template <class Scalar>
struct ColumnUpdate {
    Scalar* target;
    const Scalar* source;
    Index rows;
    Scalar scale;
    const Scalar* columns = nullptr;
    std::size_t stride = 0;
    const Scalar* factors = nullptr;
    Index depth = 0;
};

template <class Scalar>
struct DenseKernels {
    /// One set for each family of instructions that this processor has, the fastest first.
    static const std::vector<DenseKernels>& available();

    void (*update_trapezoid)(const TrapezoidUpdate<Scalar>& update);
    void (*update_column)(const ColumnUpdate<Scalar>& update);
    /// The largest real or imaginary part of the values, each times the same part of its weight. It skips NaN.
    double (*largest_weighted)(const Scalar* values, const Scalar* weights, Index count);
};

extern template struct DenseKernels<double>;
extern template struct DenseKernels<Complex>;

} // namespace ritz
