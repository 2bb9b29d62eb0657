// A problem whose terms are not linear in its unknown, which they read as they would read a coefficient.
#pragma once

#include "algebra/nonlinear/newton.hpp"
#include "problem/problem.hpp"

namespace ritz {

/// The terms of a residual, and the fields through which they read each component of the unknown.
template <class Scalar>
struct ResidualTerms {
    ProblemTerms<Scalar> terms;
    /// Its real parts and, if it is complex, its imaginary parts.
    std::array<std::vector<UnknownComponent>, 2> unknowns;
};

/// `nbiter=` counts Newton's steps, not those of CG or GMRES, and Newton's method tells multigrid when to stop.
inline SolverOptions for_newton_steps(SolverOptions options) {
    options.iteration_limit = 0;
    options.has_stop_test = options.method != SolverMethod::automatic;
    return options;
}

template <class Scalar>
class NonlinearProblem {
public:
    /// Gives the unknown these values, and the terms there. They are asked for anew at each point, as a number in them
    /// may depend on the unknown, such as its mean.
    using Source = std::function<ResidualTerms<Scalar>(std::span<const Scalar> u)>;

    NonlinearProblem(Numerics& numerics, Source source) : numerics_(numerics), source_(std::move(source)) {}

    /// Starts from `u`, which only success changes. The source is left at some point of the iteration.
    std::vector<NewtonStep> solve(const NewtonOptions& newton, const SolverOptions& linear, std::span<Scalar> u);

    /// The last one, for the two parts of a complex unknown in turn. While it lives, so do its factors.
    const MatrixShare<double>& jacobian() const { return jacobian_; }

    static MatrixShare<double> assemble_jacobian(const Problem<Scalar>& residual, const ResidualTerms<Scalar>& at);

private:
    Numerics& numerics_;
    Source source_;
    MatrixShare<double> jacobian_;
};

extern template class NonlinearProblem<double>;
extern template class NonlinearProblem<Complex>;

} // namespace ritz
