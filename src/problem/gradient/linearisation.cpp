#include "problem/gradient/linearisation.hpp"

#include "algebra/sparse/digests.hpp"
#include "algebra/sparse/real_parts.hpp"
#include "algebra/sparse/ties.hpp"
#include "algebra/system/fields.hpp"
#include "fem/assembly/conditions.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// An error beside the solution's own size that every solver is allowed.
constexpr double least_tolerance = 1e-8;
/// A residual beside the terms of its row, which is rounding.
constexpr double rounding = 1e-13;

/// The script's options, without those that belong to its own solve alone.
SolverOptions for_another_right_side(SolverOptions options) {
    if (options.variable_eps && *options.variable_eps != 0) options.eps = *options.variable_eps;
    // A bound on the residual's norm means nothing in the units of another right side.
    if (options.eps < 0) options.eps = least_tolerance;
    options.variable_eps = nullptr;
    options.iteration_count = nullptr;
    return options;
}

/// Whether the residual is rounding, or the correction that it asks for is below `tolerance` in each quantity.
template <class Scalar>
bool is_negligible(Numerics& numerics, const MatrixShare<Scalar>& matrix, const SolverOptions& options,
                   std::span<const Scalar> u, std::span<const Scalar> residual, double tolerance) {
    if (!all_finite<Scalar>(residual)) return false;
    const Fields fields(matrix.origin());
    const std::vector<double> sizes = fields.largest<Scalar>(u);
    const std::vector<double> terms = matrix.term_sizes(fields.spread(sizes, matrix.row_count()));
    if (std::ranges::equal(residual, terms, [](Scalar left, double size) { return std::abs(left) <= rounding * size; }))
        return true;

    std::vector<Scalar> correction(u.size());
    solve_system<Scalar>(numerics, matrix, options, residual, correction);
    const std::vector<double> errors = fields.largest<Scalar>(correction);
    for (int field = 0; field < fields.count(); ++field) {
        double size = 0;
        for (int other = 0; other < fields.count(); ++other)
            if (fields.quantity_of(other) == fields.quantity_of(field)) size = std::max(size, sizes[other]);
        if (errors[field] > tolerance * size) return false;
    }
    return true;
}

template <class Scalar>
auto adjoint_solver(Problem<Scalar> problem, const SolverOptions& options) {
    return [problem = std::make_shared<Problem<Scalar>>(std::move(problem)), options](std::span<const double> b,
                                                                                      std::span<double> z) {
        const std::size_t size = b.size_bytes() / sizeof(Scalar);
        problem->solve_adjoint(options, {reinterpret_cast<const Scalar*>(b.data()), size},
                               {reinterpret_cast<Scalar*>(z.data()), size});
    };
}

/// For the real equivalent of a complex Jacobian, whose `constrained` rows are those of the identity.
auto adjoint_solver(Numerics& numerics, const MatrixShare<double>& jacobian, const SolverOptions& options,
                    const std::vector<Index>& constrained) {
    return [&numerics, jacobian, options, constrained](std::span<const double> b, std::span<double> z) {
        const auto clear = [&](std::span<double> vector) {
            for (const std::size_t dof : constrained) vector[2 * dof] = vector[2 * dof + 1] = 0;
        };
        std::vector<double> right_side(b.begin(), b.end());
        if (const OriginPtr& origin = jacobian.origin()) pass_on_loads<double>(*origin, right_side);
        clear(right_side);
        solve_system<double>(numerics, jacobian, options, right_side, z, Orientation::adjoint);
        clear(z);
    };
}

} // namespace

template <class Scalar>
Digest solution_digest(Numerics& numerics, Problem<Scalar>& problem, std::span<const Scalar> u) {
    const Digest of_matrix = matrix_digest(numerics.workspace().cache(), problem.matrix().part());
    return digest_of(std::as_bytes(u), digest_of(std::as_bytes(std::span(problem.right_side())), of_matrix));
}

template <class Scalar>
Linearisation linearise(Numerics& numerics, Problem<Scalar> problem, const SolverOptions& options,
                        std::span<const Scalar> u, const Digest& last_solved) {
    const SolverOptions own = for_another_right_side(options);
    const MatrixShare<Scalar> matrix = problem.matrix();
    bool is_solved = matrix.holds_on_all_ranks(solution_digest(numerics, problem, u) == last_solved);
    // With ties, A u - b is not the residual, so the last solve alone counts.
    if (!is_solved && ties_of(matrix.origin()).empty()) {
        std::vector<Scalar> residual(u.size());
        matrix.multiply(u, residual, numerics.workspace().threads());
        add_multiple<Scalar>(-1, problem.right_side(), residual);
        const double tolerance = std::max(least_tolerance, own.is_iterative() ? 10 * own.eps : 0);
        is_solved = is_negligible<Scalar>(numerics, matrix, own, u, residual, tolerance);
    }
    return {is_solved, adjoint_solver(std::move(problem), own)};
}

template <class Scalar>
Linearisation linearise(Numerics& numerics, ResidualTerms<Scalar> at, const SolverOptions& options,
                        std::span<const Scalar> u, double eps) {
    const SolverOptions own = for_another_right_side(options);
    // As in Newton's method, so that its last factors serve.
    at.terms.form.penalty = -1;
    Problem<Scalar> problem(numerics, at.terms);
    const std::vector<Scalar> residual = problem.residual(u);
    const auto is_solved = [&](const MatrixShare<double>& jacobian) {
        return euclidean_norm<Scalar>(residual) <= -eps ||
               is_negligible<double>(numerics, jacobian, own, real_parts(u), real_parts(std::span(residual)),
                                     std::max(least_tolerance, 10 * eps));
    };
    const bool has_callback = std::ranges::any_of(at.terms.form.integrals, [&](const Integral& integral) {
        return at.terms.graph.has_callback(integral.integrand.real) ||
               at.terms.graph.has_callback(integral.integrand.imaginary);
    });
    if constexpr (is_complex<Scalar>) {
        const MatrixShare<double> jacobian = NonlinearProblem<Scalar>::assemble_jacobian(problem, at);
        return {is_solved(jacobian),
                adjoint_solver(numerics, jacobian, own,
                               held_dofs(numerics.workspace(), at.terms.graph, at.terms.form).fixed),
                has_callback};
    } else {
        Problem<Scalar> jacobian = problem.linearised(at.unknowns[0]);
        return {is_solved(jacobian.matrix()), adjoint_solver(std::move(jacobian), own), has_callback};
    }
}

#define RITZ_INSTANTIATE(Scalar)                                                                                       \
    template Digest solution_digest(Numerics&, Problem<Scalar>&, std::span<const Scalar>);                             \
    template Linearisation linearise(Numerics&, Problem<Scalar>, const SolverOptions&, std::span<const Scalar>,        \
                                     const Digest&);                                                                   \
    template Linearisation linearise(Numerics&, ResidualTerms<Scalar>, const SolverOptions&, std::span<const Scalar>,  \
                                     double);
RITZ_INSTANTIATE(double)
RITZ_INSTANTIATE(Complex)

} // namespace ritz
