// Minimises smooth functions of many variables, without constraints.
#pragma once

#include "algebra/iterative/krylov.hpp"

namespace ritz {

/// Finds a zero of `system.apply`, the gradient of a convex function, by the method of Polak and Ribière.
/// `system.b` is not read. The limits and the result are those of conjugate_gradients.
KrylovResult nonlinear_conjugate_gradients(const KrylovSystem<double>& system, std::span<double> x,
                                           const KrylovLimits& limits);

struct Objective {
    std::function<double(std::span<const double> x)> value;
    /// It is only called at the point where `value` was last called, so they may share their work.
    VectorMap<double> gradient;
    /// Optional: solves H(x) step = b.
    std::function<void(std::span<const double> x, std::span<const double> b, std::span<double> step)> solve_hessian;
};

struct DescentLimits {
    /// The norm of the gradient must go below this.
    double eps = 1e-6;
    Integer iterations = 100;
    Integer line_evaluations = 100;
};

/// Newton's method if there is a Hessian, and limited-memory BFGS otherwise, with Wolfe's line search.
/// Returns whether it converged; `x` is the best point either way.
bool descend(const Objective& objective, std::span<double> x, const DescentLimits& limits);

} // namespace ritz
