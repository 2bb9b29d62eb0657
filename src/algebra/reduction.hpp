// Separates the unknowns that their own row fixes, as a boundary condition does, from those left to a solver.
// The solver then never meets a penalty, and a matrix that is symmetric but for those rows counts as symmetric.
#pragma once

#include "algebra/linear_map.hpp"
#include "algebra/sparse_operations.hpp"

#include <string>

namespace ritz {

struct FreeUnknowns {
    /// Increasing.
    std::vector<Index> rows;
    /// For each row of the matrix, its place in `rows`, or no_index.
    std::vector<Index> places;

    Index count() const { return static_cast<Index>(rows.size()); }
};

/// A row fixes its unknown if its other entries vanish in rounding beside the diagonal.
template <class Scalar>
class Reduction {
public:
    /// Throws an Error for an entry that is not finite and for a row of zeros.
    explicit Reduction(const SparseMatrix<Scalar>& matrix);

    const FreeUnknowns& free() const { return free_; }
    const std::vector<Index>& fixed() const { return fixed_; }

    /// Sets the fixed unknowns of `x` from their diagonal alone.
    void fix(std::span<const Scalar> b, std::span<Scalar> x, Orientation orientation) const;
    /// Moves their terms to the right side of the free rows.
    void move_to_right_side(std::span<const Scalar> x, std::span<Scalar> b, Orientation orientation) const;
    /// Once the free unknowns are known, adds their share to the fixed ones.
    void complete(std::span<Scalar> x, Orientation orientation) const;

private:
    FreeUnknowns free_;
    std::vector<Index> fixed_;
    std::vector<Scalar> diagonal_;
    /// The entries off the diagonal in the fixed rows and columns.
    std::vector<Triplet<Scalar>> couplings_;
};

/// Whether the block of the free unknowns is Hermitian, to rounding, with a positive diagonal.
template <class Scalar>
bool may_be_positive_definite(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free);

/// Throws the Error for a singular matrix. `cause` may be empty.
[[noreturn]] void fail_singular(const std::string& cause = {});

} // namespace ritz
