// Matrices that are the sum of one share on each rank (SparseMatrix::ranks).
#pragma once

#include "algebra/sparse/sparse_matrix.hpp"

namespace ritz {

/// The matrix itself if it is whole. Otherwise every rank must call this, and each gets the sum.
template <class Scalar>
std::shared_ptr<const SparseMatrix<Scalar>> whole_matrix(std::shared_ptr<const SparseMatrix<Scalar>> matrix);

/// The sum of the matrices that the ranks give, whatever their own `ranks` say. Every rank must call it.
template <class Scalar>
std::shared_ptr<const SparseMatrix<Scalar>> sum_over(const Communicator& ranks, const SparseMatrix<Scalar>& matrix);

/// Throws an Error unless these are the ranks of the present team, as any others would never answer.
void require_team(const Communicator& ranks);

} // namespace ritz
