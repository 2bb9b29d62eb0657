// Incomplete factorisations, from which scripts make their own preconditioners.
#pragma once

#include "algebra/linear_map.hpp"
#include "algebra/sparse/sparse_matrix.hpp"

namespace ritz {

/// Both hold their diagonal. That of `lower` is of ones.
template <class Scalar>
struct IncompleteFactors {
    SparseMatrix<Scalar> lower, upper;
};

/// What a factorisation keeps outside the matrix's pattern.
struct FillRule {
    /// The most entries that each row of each factor gains. With none, this is ILU(0).
    Index most_entries = 0;
    /// Smaller entries are dropped, relative to the row's length.
    double threshold = 0;
};

// These throw an Error for a matrix that is not square, or a pivot that will not do.

template <class Scalar>
IncompleteFactors<Scalar> incomplete_lu(const SparseMatrix<Scalar>& matrix, const FillRule& fill = {});

/// L, such that L L^H agrees with the matrix on its pattern. Reads the lower triangle.
template <class Scalar>
SparseMatrix<Scalar> incomplete_cholesky(const SparseMatrix<Scalar>& matrix);

// These solve in place. They throw an Error if the matrix is not such a triangle, or has a zero on its diagonal.

template <class Scalar>
void solve_lower(const SparseMatrix<Scalar>& lower, VectorSpan<Scalar> x, Orientation orientation = Orientation::plain);
template <class Scalar>
void solve_upper(const SparseMatrix<Scalar>& upper, VectorSpan<Scalar> x);

} // namespace ritz
