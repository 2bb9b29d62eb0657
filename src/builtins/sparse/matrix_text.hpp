// Writes a linear system as text, for the option `save=` of a problem.
#pragma once

#include "algebra/linear_solver.hpp"

#include <string>

namespace ritz {

/// Writes `prefix`.matrix and `prefix`.b, which `>>` reads back.
template <class Scalar>
void save_system(const std::string& prefix, const MatrixPtr<Scalar>& matrix, VectorView<Scalar> b);

} // namespace ritz
