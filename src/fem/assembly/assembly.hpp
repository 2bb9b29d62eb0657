// Turns forms into numbers, vectors and matrices. Scalar is double or Complex; double drops imaginary parts.
// Results do not depend on the number of threads.
#pragma once

#include "algebra/sparse/sparse_matrix.hpp"
#include "fem/form.hpp"
#include "fem/workspace.hpp"

#include <span>

namespace ritz {

/// The imaginary part costs nothing if it is the constant 0.
Complex integrate(Workspace& workspace, Graph& graph, const Integral& integral);

/// The bilinear terms, with the Dirichlet conditions. An unchanged form gives the same pointer again, without
/// assembly, for as long as the caller holds that pointer.
template <class Scalar>
std::shared_ptr<const SparseMatrix<Scalar>> assemble_matrix(Workspace& workspace, Graph& graph, const Form& form);

/// Sets `vector` to the linear terms, with their sign, and without the Dirichlet conditions.
/// It may hold the coefficients of a field that the form reads.
template <class Scalar>
void assemble_vector(Workspace& workspace, Graph& graph, const Form& form, std::span<Scalar> vector);

} // namespace ritz
