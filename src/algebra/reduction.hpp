// Separates the unknowns that their own row fixes, as a boundary condition does, from those left to a solver.
// The solver then never meets a penalty, and a matrix that is symmetric but for those rows counts as symmetric.
#pragma once

#include "algebra/linear_map.hpp"
#include "algebra/solver_options.hpp"
#include "algebra/sparse/sparse_operations.hpp"

#include <string>

namespace ritz {

struct FreeUnknowns {
    /// Increasing.
    std::vector<Index> rows;
    /// For each row of the matrix, its place in `rows`, or no_index.
    std::vector<Index> places;

    Index count() const { return static_cast<Index>(rows.size()); }
};

/// Whether a row fixes its unknown: its other entries vanish in rounding beside the diagonal. It takes the modulus of
/// the diagonal entry and the sum of the others'.
inline bool fixes_unknown(double diagonal, double others) {
    return others <= 1e-16 * diagonal;
}

template <class Scalar>
class Reduction {
public:
    /// Throws an Error for an entry that is not finite and for a row of zeros.
    explicit Reduction(const SparseMatrix<Scalar>& matrix);

    const FreeUnknowns& free() const { return free_; }
    const std::vector<Index>& fixed() const { return fixed_; }
    /// The free rows whose diagonal far outweighs the rest, as under a penalty that is too small to fix them.
    const std::vector<Index>& dominated() const { return dominated_; }

    /// Sets the fixed unknowns of `x` from their diagonal alone.
    void fix(std::span<const Scalar> b, std::span<Scalar> x, Orientation orientation) const;
    /// Moves their terms to the right side of the free rows.
    void move_to_right_side(std::span<const Scalar> x, std::span<Scalar> b, Orientation orientation) const;
    /// Once the free unknowns are known, adds their share to the fixed ones.
    void complete(std::span<Scalar> x, Orientation orientation) const;

private:
    FreeUnknowns free_;
    std::vector<Index> fixed_;
    std::vector<Index> dominated_;
    std::vector<Scalar> diagonal_;
    /// The entries off the diagonal in the fixed rows and columns.
    std::vector<Triplet<Scalar>> couplings_;
};

/// Whether the block of the free unknowns is Hermitian, to rounding, with a positive diagonal.
template <class Scalar>
bool may_be_positive_definite(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free);

/// Whether a matrix equals its transpose outside the rows and columns that are `ignored`, to within `tolerance` times
/// the largest entries of the rows.
bool is_symmetric(const SparseMatrix<double>& matrix, double tolerance, const std::function<bool(Index)>& ignored);

/// Throws the Error for a singular matrix. `cause` may be empty.
[[noreturn]] void fail_singular(const std::string& cause = {});
/// The same, for these two causes.
[[noreturn]] void fail_zero_row(Integer row);
[[noreturn]] void fail_not_finite(Integer row);

/// Whether the terms of a product with a solution are so large that rounding may drown the right side.
inline bool drowns_right_side(double largest_term, double largest_right_side) {
    return largest_term > 1e12 * largest_right_side && largest_right_side > 0;
}

/// `unexplained` is the largest residual beside the largest entry of the right side. If it is large, this warns, or
/// throws if the factorisation had met a `zero_pivot`.
void check_solution(double unexplained, bool zero_pivot, const SolverOptions& options);

} // namespace ritz
