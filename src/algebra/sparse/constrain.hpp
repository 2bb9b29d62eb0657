// Puts boundary conditions in the rows of a matrix, in the ways that `tgv` chooses among.
#pragma once

#include "algebra/sparse/sparse_matrix.hpp"

#include <span>

namespace ritz {

/// A `penalty` that is not negative replaces the diagonal entry. A negative one clears entries instead: -1 the row,
/// -2 the row and the column, -3 the column. They leave 1 on the diagonal, and -10, -20 and -30 leave 0.
/// `rows` increase, and the pattern must have their diagonal entries. The matrix's origin records them.
template <class Scalar>
void constrain(SparseMatrix<Scalar>& matrix, std::span<const Index> rows, double penalty);

} // namespace ritz
