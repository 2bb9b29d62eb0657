// Finds the problems that are stated without a fault, and whose solution still means nothing.
#pragma once

#include "problem/nonlinear_problem.hpp"

namespace ritz {

struct FormDoubt {
    std::string message, help;
};

/// Looks for second derivatives of an element that has none, for a pressure that its velocity cannot hold, and for
/// inflow into a closed domain. It runs no code of a script. Throws an Error if the matrix is sure to be singular.
template <class Scalar>
std::vector<FormDoubt> examine_problem(Workspace& workspace, const ProblemTerms<Scalar>& terms);

/// The same for a residual, whose unknowns have the values `u`.
std::vector<FormDoubt> examine_problem(Workspace& workspace, const ResidualTerms<double>& residual,
                                       std::span<const double> u);

} // namespace ritz
