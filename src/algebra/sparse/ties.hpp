// Ties: conditions that give one unknown in terms of others, as a slip wall gives one component of the velocity.
//
// A matrix A keeps its entries, and its origin lists its ties, so sums and blocks of matrices stay right. With T the
// map from the other unknowns to all of them, and g the ties' values, the solution is T y + g, where
//     T^H A T y = T^H (b - A g).
#pragma once

#include "algebra/linear_map.hpp"
#include "algebra/sparse/matrix_share.hpp"
#include "algebra/sparse/origin.hpp"

#include <string_view>

namespace ritz {

/// A right side has one entry for a tied row, which may be a load or the tie's value. A value is told from any load by
/// this factor, much as a penalty marks that of a plain condition. A power of 2 loses no digit.
inline constexpr double tie_scale = 0x1p400;
/// Far from any load, and from any value times tie_scale.
inline constexpr double largest_load = 0x1p200;

/// Weights and values are complex, and a real system takes their real parts.
template <class Scalar>
Scalar narrowed(Complex value) {
    if constexpr (is_complex<Scalar>)
        return value;
    else
        return value.real();
}

/// None if `origin` is null.
std::span<const Tie> ties_of(const OriginPtr& origin);

/// Throws an Error if there are ties, which the operation would lose. `action` ends "a matrix ... cannot".
void require_no_ties(const OriginPtr& origin, std::string_view action);

/// Adds the ties of a block that starts at `first`, with its `factor`, to those of a sum.
/// Throws an Error if they tie one unknown in two ways.
void add_ties(std::vector<Tie>& sum, std::span<const Tie> ties, Index first, Complex factor);

/// The entry of a right side that gives a tie this value.
Complex entry_for(const Tie& tie, Complex value);

/// b becomes T^H b: the load of each tied row goes to the rows that it is tied to, and leaves a zero.
template <class Scalar>
void pass_on_loads(const MatrixOrigin& origin, std::span<Scalar> b);

/// Adds to each tied unknown its terms in the others.
template <class Scalar>
void follow_ties(std::span<const Tie> ties, std::span<Scalar> x);

/// T^H A T, without ties. The row and the column of a tied unknown have nothing but a positive diagonal.
template <class Scalar>
SparseMatrix<Scalar> eliminate_ties(const SparseMatrix<Scalar>& matrix);

/// A x = b, or A^H x = b, as a system for that matrix.
template <class Scalar>
class UntiedSystem {
public:
    /// Every rank must call it. `matrix` has ties, and outlives this.
    UntiedSystem(const MatrixShare<Scalar>& matrix, std::span<const Scalar> b, Orientation orientation,
                 ThreadPool& pool);

    const std::vector<Scalar>& right_side() const { return right_side_; }
    /// Turns its solution into that of the first system.
    void complete(std::span<Scalar> x) const;

private:
    std::span<const Tie> ties_;
    std::vector<Scalar> values_;
    std::vector<Scalar> right_side_;
};

} // namespace ritz
