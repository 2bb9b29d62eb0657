#include "problem/nonlinear_problem.hpp"

#include "algebra/sparse/real_parts.hpp"

namespace ritz {

template <class Scalar>
MatrixShare<double> NonlinearProblem<Scalar>::assemble_jacobian(const Problem<Scalar>& residual,
                                                                const ResidualTerms<Scalar>& at) {
    const MatrixShare<Scalar> along_real = residual.linearised(at.unknowns[0]).matrix();
    if constexpr (is_complex<Scalar>) {
        // A residual such as |u|^2 u has another derivative along the imaginary axis, where a step is i times the
        // change.
        const MatrixShare<Complex> along_imaginary = residual.linearised(at.unknowns[1], {0, -1}).matrix();
        if (along_real.is_whole() != along_imaginary.is_whole())
            return MatrixShare<double>().with_part(real_equivalent(*along_real.gather(), *along_imaginary.gather()));
        return along_real.with_part(real_equivalent(*along_real.part(), *along_imaginary.part()));
    } else {
        return along_real;
    }
}

template <class Scalar>
std::vector<NewtonStep> NonlinearProblem<Scalar>::solve(const NewtonOptions& newton, const SolverOptions& linear,
                                                        std::span<Scalar> u) {
    ResidualTerms<Scalar> at;
    std::optional<Problem<Scalar>> problem;
    const auto evaluate = [&](std::span<const double> parts, std::span<double> result) {
        numerics_.workspace().poll();
        const std::span point(reinterpret_cast<const Scalar*>(parts.data()), u.size());
        at = source_(point);
        // The residual's constrained rows are u - g, so the Jacobian's are those of the identity.
        at.terms.form.penalty = -1;
        const std::vector<Scalar> residual = problem.emplace(numerics_, std::move(at.terms)).residual(point);
        std::ranges::copy(real_parts(std::span(residual)), result.begin());
    };
    const auto linearise = [&] {
        // Two large Jacobians need not fit in memory at once. The pattern keeps what the next one can use.
        constexpr std::size_t large = 20'000'000;
        const PatternPtr pattern = jacobian_.part()->pattern;
        if (jacobian_.part()->values.size() > large) jacobian_ = {};
        // The method weighs the residual by the Jacobian's rows, so it must see them as the ties leave them.
        return untied_matrix(numerics_, jacobian_ = assemble_jacobian(*problem, at));
    };
    const auto solve = [&](const MatrixShare<double>& /*untied*/, std::span<const double> b, std::span<double> x,
                           Roughness roughness) {
        SolverOptions options = linear;
        options.roughness = roughness;
        solve_system<double>(numerics_, jacobian_, options, b, x);
    };
    return solve_newton({evaluate, linearise, solve}, real_parts(u), newton);
}

template class NonlinearProblem<double>;
template class NonlinearProblem<Complex>;

} // namespace ritz
