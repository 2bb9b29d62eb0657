// Solves problems that are stated in C++, with no script.
#include "algebra/failures.hpp"
#include "base/memory.hpp"
#include "fem/assembly/assembly.hpp"
#include "mesh/generate/structured.hpp"
#include "problem/nonlinear_problem.hpp"
#include "symbolic/formula.hpp"

#include <algorithm>
#include <gtest/gtest.h>

namespace ritz {
namespace {

using Vector = std::vector<double>;

class Problems : public testing::Test {
protected:
    Formula with(Symbol symbol) { return {&graph, symbol}; }
    Formula number(double value) { return with(graph.constant(value)); }
    Formula trial(int component = 0) { return with(graph.argument(Role::trial, component)); }
    Formula test(int component = 0) { return with(graph.argument(Role::test, component)); }
    Formula slope(Symbol value, int axis) { return with(graph.differentiate(value, axis)); }
    Formula gradients(Symbol a, Symbol b) { return slope(a, 0) * slope(b, 0) + slope(a, 1) * slope(b, 1); }
    Formula laplacian(Symbol value) { return slope(slope(value, 0), 0) + slope(slope(value, 1), 1); }
    ComplexSymbol real(Symbol value) { return {value, graph.constant(0)}; }

    SpacePtr space_of(int size, const std::vector<std::string>& names) {
        std::vector<ElementPtr> elements;
        for (const std::string& name : names) elements.push_back(find_element(name, 2, 2));
        return make_space(numerics.workspace(), std::make_shared<Mesh>(square_mesh(size, size)), elements);
    }

    /// The first components have `boundary_values` on all four sides.
    ProblemTerms<double> terms_of(const SpacePtr& space, Symbol integrand, const std::vector<Symbol>& boundary_values) {
        Form form{{space}, {space}, {{{space->shared_mesh()}, real(integrand)}}, {{{1, 2, 3, 4}}}};
        for (int component = 0; const Symbol value : boundary_values)
            form.conditions.front().values.push_back({component++, real(value)});
        return {graph, form};
    }

    /// A view of `coefficients`.
    static Field field_of(const SpacePtr& space, const Vector& coefficients) {
        return {space, {std::shared_ptr<void>(), coefficients.data()}};
    }

    double error_of(const SpacePtr& space, const Vector& solution, int component, Formula exact) {
        const Formula error = exact - graph.field(field_of(space, solution), component);
        return std::sqrt(integrate(numerics.workspace(), graph, {{space->shared_mesh()}, real(error * error)}).real());
    }

    ThreadPool threads{2};
    Job job;
    Team team;
    Numerics numerics{threads, job, team};
    Graph graph;
    Formula x = with(graph.quantity(Quantity::x));
    Formula y = with(graph.quantity(Quantity::y));
    Formula wave = (2 * x + y).apply(Operation::sin);
};

TEST_F(Problems, PoissonConvergesAtTheOrderOfItsElement) {
    Vector errors;
    for (const int size : {8, 16}) {
        const SpacePtr space = space_of(size, {"P2"});
        Problem<double> poisson(numerics,
                                terms_of(space, gradients(trial(), test()) + laplacian(wave) * test(), {wave}));
        Vector u(space->dof_count());
        poisson.solve({}, u);
        EXPECT_LT(largest_magnitude<double>(poisson.residual(u)), 1e-13);
        errors.push_back(error_of(space, u, 0, wave));
    }
    EXPECT_NEAR(std::log2(errors[0] / errors[1]), 3, 0.1);
}

TEST_F(Problems, StokesGivesAQuadraticFlowExactlyAndTellsTheSolverItsFields) {
    const SpacePtr space = space_of(5, {"P2", "P2", "P1"});
    const auto divergence = [&](Symbol a, Symbol b) { return slope(a, 0) + slope(b, 1); };
    const Formula u = y * y;
    const Formula v = x * x;
    const Formula p = 2 * (-1 + x + y);
    const Formula integrand = gradients(trial(0), test(0)) + gradients(trial(1), test(1)) -
                              trial(2) * divergence(test(0), test(1)) - test(2) * divergence(trial(0), trial(1)) -
                              1e-8 * trial(2) * test(2);
    Problem<double> stokes(numerics, terms_of(space, integrand, {u, v}));
    Vector solution(space->dof_count());
    stokes.solve({}, solution);
    EXPECT_LT(error_of(space, solution, 0, u) + error_of(space, solution, 1, v), 1e-8);
    EXPECT_LT(error_of(space, solution, 2, p), 1e-6);

    const MatrixOrigin& origin = *stokes.matrix().origin();
    EXPECT_EQ(origin.layout->quantities, (std::vector{0, 0, 1}));
    EXPECT_EQ(std::ranges::count(origin.layout->fields, 2), 6 * 6);
    EXPECT_EQ(origin.penalised.size(), 2 * 40U);
    EXPECT_EQ(origin.coordinates().size(), solution.size());
}

TEST_F(Problems, TheAdjointGivesAnOutputWithoutTheSolution) {
    const SpacePtr space = space_of(6, {"P1"});
    const Formula integrand = gradients(trial(), test()) + 5 * slope(trial(), 0) * test() - wave * test();
    Problem<double> transport(numerics, terms_of(space, integrand, {number(0)}));
    const Vector weights = Problem<double>(numerics, terms_of(space, x * test(), {})).vector(1);
    Vector u(weights.size());
    Vector z(weights.size());
    transport.solve({}, u);
    transport.solve_adjoint({}, weights, z);
    const double output = inner_product<double>(weights, u);
    EXPECT_GT(output, 1e-3);
    EXPECT_NEAR(inner_product<double>(z, transport.right_side()), output, 1e-15);
    EXPECT_EQ(numerics.solvers().statistics().factorisations, 1);
}

TEST_F(Problems, AnEquationOnTheBorderKeepsTheResidualAndTheAdjointTrue) {
    for (const double penalty : {1e30, -1.0}) {
        const SpacePtr space = space_of(6, {"P1", "P1"});
        const Formula integrand = gradients(trial(0), test(0)) + gradients(trial(1), test(1)) + trial(0) * test(0) +
                                  5 * slope(trial(0), 0) * test(1) + trial(1) * test(1) - wave * test(0);
        const BoundaryEquation equation{{{0, real(number(1))}, {1, real(x + y)}}, real(number(0))};
        ProblemTerms<double> terms = terms_of(space, integrand, {});
        terms.form.conditions.front().equations = {equation};
        terms.form.penalty = penalty;
        Problem<double> coupled(numerics, terms);
        const Vector weights = Problem<double>(numerics, terms_of(space, x * test(0) + test(1), {})).vector(1);
        const Vector load = Problem<double>(numerics, terms_of(space, wave * test(0), {})).vector(1);
        Vector u(weights.size());
        Vector z(weights.size());
        const Integer earlier = numerics.solvers().statistics().factorisations;
        coupled.solve({}, u);
        coupled.solve_adjoint({}, weights, z);
        EXPECT_LT(largest_magnitude<double>(coupled.residual(u)), 1e-12);
        EXPECT_GT(std::abs(inner_product<double>(weights, u)), 1e-3);
        EXPECT_NEAR(inner_product<double>(z, load), inner_product<double>(weights, u), 1e-10);
        EXPECT_LE(numerics.solvers().statistics().factorisations, earlier + 1);
        // The last vertex is (1, 1).
        for (const Vector& solution : {u, z}) EXPECT_NEAR(solution.rbegin()[1] + 2 * solution.back(), 0, 1e-13);
    }
}

TEST_F(Problems, NewtonConvergesQuadraticallyToTheExactSolution) {
    Vector errors;
    for (const int size : {8, 16}) {
        const SpacePtr space = space_of(size, {"P2"});
        Vector state(space->dof_count());
        const Field field = field_of(space, state);
        const Formula u = with(graph.field(field, 0));
        const Formula source = 20 * wave * wave * wave - laplacian(wave);
        const ProblemTerms<double> terms =
            terms_of(space, gradients(u, test()) + (20 * u * u * u - source) * test(), {wave});
        NonlinearProblem<double> problem(numerics, [&](std::span<const double> values) {
            std::ranges::copy(values, state.begin());
            return ResidualTerms<double>{terms, {{{{field, 0}}}}};
        });
        Vector solution(state.size());
        const std::vector<NewtonStep> steps = problem.solve({}, {}, solution);
        EXPECT_LE(steps.size(), 8U);
        EXPECT_LT(steps.back().residual, 100 * std::pow(steps[steps.size() - 2].residual, 2) + 1e-13);
        errors.push_back(error_of(space, solution, 0, wave));
    }
    EXPECT_NEAR(std::log2(errors[0] / errors[1]), 3, 0.1);
}

TEST_F(Problems, LackOfMemoryUnderNewtonKeepsItsOwnAdvice) {
    const SpacePtr space = space_of(2, {"P1"});
    Vector state(space->dof_count());
    const Field field = field_of(space, state);
    const ProblemTerms<double> terms = terms_of(space, gradients(graph.field(field, 0), test()) - test(), {number(0)});
    NonlinearProblem<double> problem(
        numerics, [&](std::span<const double>) { return ResidualTerms<double>{terms, {{{{field, 0}}}}}; });
    numerics.around_solve = [](const std::function<void()>&) { require_memory(1e30, "the factors"); };
    try {
        problem.solve({}, {}, state);
        FAIL();
    } catch (const Error& error) {
        EXPECT_TRUE(std::string_view(error.what()).starts_with("the factors")) << error.what();
    }
}

TEST_F(Problems, ASingularMatrixNamesTheFunctionThatLacksATerm) {
    const SpacePtr space = space_of(3, {"P1", "P1"});
    ProblemTerms<double> terms = terms_of(space, gradients(trial(), test()) - test(1), {number(0)});
    terms.form.trial_names = {"u", "p"};
    Vector u(space->dof_count());
    try {
        Problem<double>(numerics, terms).solve({}, u);
        FAIL();
    } catch (const SingularMatrix& error) {
        EXPECT_STREQ(error.what(), "the matrix is singular: no term holds the unknown `p`");
    }
}

} // namespace
} // namespace ritz
