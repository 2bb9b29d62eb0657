// Newton's method for F(x) = 0, with a backtracking line search.
#pragma once

#include "algebra/linear_map.hpp"
#include "base/numbers.hpp"

#include <vector>

namespace ritz {

template <class Scalar>
struct NonlinearSystem {
    /// Writes F(x). A row that holds a boundary condition is x - g, without a penalty, which would hide the others.
    VectorMap<Scalar> residual;
    /// Solves F'(x) correction = residual. It is called for the `x` that `residual` was last called for.
    std::function<void(std::span<const Scalar> x, std::span<const Scalar> residual, std::span<Scalar> correction)>
        solve_linearised;
};

struct NewtonStep {
    /// Zero stands for the starting point.
    int number = 0;
    /// The Euclidean norm of F after the step.
    double residual = 0;
    /// The fraction of the full step that the line search kept.
    double damping = 1;
};

struct NewtonOptions {
    /// Stops once a correction is below eps times the solution, or below the root of eps times it while the residual
    /// is below eps times the first one.
    /// A negative eps asks for a residual below -eps.
    double eps = 1e-8;
    Integer iteration_limit = 50;
    /// Optional; told of each step as it ends.
    std::function<void(const NewtonStep&)> observe;
};

/// Starts from `x` and returns the history. On any failure `x` gets its first values back; if the method itself
/// fails, the Error says "did not converge" and lists the residuals. The callbacks may write to `x`'s array the
/// point that they are given.
template <class Scalar>
std::vector<NewtonStep> solve_newton(const NonlinearSystem<Scalar>& system, VectorSpan<Scalar> x,
                                     const NewtonOptions& options);

} // namespace ritz
