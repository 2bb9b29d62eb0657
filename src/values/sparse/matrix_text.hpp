// Sparse matrices and linear systems as text, in FreeFEM's formats.
#pragma once

#include "values/sparse/matrix.hpp"
#include "values/streams/stream.hpp"

#include <string>

namespace ritz {

template <class Scalar>
void write_matrix(std::ostream& out, const Matrix<Scalar>& matrix);

template <class Scalar>
SparseMatrix<Scalar> read_matrix(InputStream& in);

/// Writes `prefix`.matrix and `prefix`.b, which `>>` reads back.
template <class Scalar>
void save_system(const Team& team, const std::string& prefix, const MatrixPtr<Scalar>& matrix, VectorView<Scalar> b);

} // namespace ritz
