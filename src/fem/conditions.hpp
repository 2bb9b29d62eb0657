// Dirichlet conditions in a matrix. assembly.hpp declares their values.
#pragma once

#include "algebra/sparse_matrix.hpp"
#include "fem/form.hpp"

namespace ritz {

/// In increasing order.
std::vector<Index> constrained_dofs(Workspace& workspace, const Form& form);

/// See Form::penalty. The pattern must have the diagonal entries of `dofs`.
template <class Scalar>
void constrain(SparseMatrix<Scalar>& matrix, std::span<const Index> dofs, double penalty);

bool keeps_symmetry(double penalty);

} // namespace ritz
