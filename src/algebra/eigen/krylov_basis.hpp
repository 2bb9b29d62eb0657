// The orthonormal vectors of a Krylov iteration. Threads share them by fixed blocks of rows, so that each block is
// worked on while it is in the cache, and the bits do not depend on the number of threads.
#pragma once

#include "algebra/dense/kernels.hpp"
#include "base/thread_pool.hpp"

#include <span>

namespace ritz {

template <class Scalar>
class KrylovBasis {
public:
    /// Of zeros.
    KrylovBasis(Index row_count, Index column_count, ThreadPool& threads);

    std::span<Scalar> column(Index number) { return {at(0, number), static_cast<std::size_t>(row_count_)}; }

    /// Makes a column orthogonal to those before it, of which it gives the multiples that were taken away, and then
    /// of length 1. The length that it had comes last. If that is lost in rounding, so is the column.
    std::vector<Scalar> orthonormalise(Index number);

    /// Replaces the first columns by combinations of the first `depth`. `weights` has so many for each.
    void combine(std::span<const Scalar> weights, Index depth);

private:
    struct alignas(line_bytes) Line {
        Scalar entries[line_length<Scalar>];
    };

    Scalar* at(Index row, Index column) { return lines_.front().entries + column * stride_ + row; }
    /// Calls visit(first row, number of rows, worker).
    template <class Visit>
    void for_each_block(const Visit& visit);
    /// Takes multiples of the earlier columns from one, and gives its inner products with them, and with itself.
    std::vector<Scalar> subtract_and_project(Index number, std::span<const Scalar> multiples);

    Index row_count_;
    std::size_t stride_;
    std::vector<Line> lines_;
    ThreadPool& threads_;
    const DenseKernels<Scalar>& kernels_ = DenseKernels<Scalar>::available().front();
};

extern template class KrylovBasis<double>;
extern template class KrylovBasis<Complex>;

} // namespace ritz
