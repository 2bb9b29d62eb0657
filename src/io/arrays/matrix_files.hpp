// Sparse matrices in the formats that other programs exchange: Matrix Market and Harwell-Boeing.
#pragma once

#include "algebra/sparse/sparse_matrix.hpp"

#include <span>
#include <string>

namespace ritz {

/// Of any layout, field and symmetry, or in FreeFEM's binary variant. Errors name the file and the place.
template <class Scalar>
SparseMatrix<Scalar> read_matrix_market(const std::string& path);

template <class Scalar>
void write_matrix_market(const std::string& path, const SparseMatrix<Scalar>& matrix, bool binary);

/// `right_side` may be empty.
template <class Scalar>
void write_harwell_boeing(const std::string& path, const SparseMatrix<Scalar>& matrix,
                          std::span<const Scalar> right_side, std::string title);

} // namespace ritz
