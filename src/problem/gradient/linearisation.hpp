// A problem's Jacobian at given values of its unknown: it tells whether they solve the problem, and solves the adjoint
// equations there. Complex vectors are seen as real ones, with the two parts of each entry in turn.
#pragma once

#include "problem/nonlinear_problem.hpp"

namespace ritz {

struct Linearisation {
    bool is_solved = false;
    /// Gives the z with A^T z = b in the free rows, which is zero where the conditions hold.
    std::function<void(std::span<const double> b, std::span<double> z)> solve_adjoint;
    /// The residual calls script code, of which the matrix holds no derivative.
    bool omits_callbacks = false;
};

/// Of the system and of `u`. While it is that of the last solve, `u` is the solution, whatever the solver's tolerance.
template <class Scalar>
Digest solution_digest(Numerics& numerics, Problem<Scalar>& problem, std::span<const Scalar> u);

/// `last_solved` is a solution_digest.
template <class Scalar>
Linearisation linearise(Numerics& numerics, Problem<Scalar> problem, const SolverOptions& options,
                        std::span<const Scalar> u, const Digest& last_solved);

/// `eps` is that of Newton's method.
template <class Scalar>
Linearisation linearise(Numerics& numerics, ResidualTerms<Scalar> at, const SolverOptions& options,
                        std::span<const Scalar> u, double eps);

} // namespace ritz
