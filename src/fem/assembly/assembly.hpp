// Turns forms into numbers, vectors and matrices. Scalar is double or Complex; double drops imaginary parts.
// Results do not depend on the number of threads.
#pragma once

#include "algebra/sparse/matrix_share.hpp"
#include "fem/form.hpp"
#include "fem/workspace.hpp"

#include <span>

namespace ritz {

/// The imaginary part costs nothing if it is the constant 0.
Complex integrate(Workspace& workspace, Graph& graph, const Integral& integral);

bool has_bilinear_terms(const Graph& graph, const Form& form);

/// The bilinear terms, with the Dirichlet conditions. An unchanged form gives the same matrix again, without assembly.
template <class Scalar>
MatrixShare<Scalar> assemble_matrix(Workspace& workspace, Graph& graph, const Form& form);

/// Sets `vector` to the linear terms, with their sign, and without the Dirichlet conditions.
/// It may hold the coefficients of a field that the form reads.
template <class Scalar>
void assemble_vector(Workspace& workspace, Graph& graph, const Form& form, std::span<Scalar> vector);

} // namespace ritz
