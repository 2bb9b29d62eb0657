// Newton's method for F(x) = 0, with a backtracking line search. Each field is measured against its own size, and each
// equation against its own terms, so the steps are the same in any units.
#pragma once

#include "algebra/sparse/matrix_share.hpp"
#include "base/error.hpp"

#include <vector>

namespace ritz {

struct NonlinearSystem {
    /// Writes F(x).
    VectorMap<double> residual;
    /// F'(x), at the point that `residual` was last called for. Its origin gives the fields.
    std::function<MatrixShare<double>()> jacobian;
    /// Solves a system with the last Jacobian.
    std::function<void(const MatrixShare<double>& jacobian, std::span<const double> b, std::span<double> x,
                       Roughness roughness)>
        solve;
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
    /// Stops once the error that is left in each field is below eps times that field's size.
    /// A negative eps asks for a residual below -eps.
    double eps = 1e-8;
    Integer iteration_limit = 50;
    /// Optional; told of each step as it ends.
    std::function<void(const NewtonStep&)> observe;
    /// Told if the method ends with a residual below eps times the first, but with an error that may be larger.
    /// Without it, that is a failure.
    WarningSink warn;
};

/// Starts from `x` and returns the history. Only success changes `x`. If the method itself fails, the Error says
/// "did not converge" and lists the residuals.
std::vector<NewtonStep> solve_newton(const NonlinearSystem& system, std::span<double> x, const NewtonOptions& options);

} // namespace ritz
