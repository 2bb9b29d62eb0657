#include "algebra/sparse/row_builder.hpp"
#include "fem/assembly/jacobian.hpp"
#include "fem/kernel/evaluation.hpp"
#include "fem/transfer/interpolation.hpp"
#include "mesh/generate/structured.hpp"
#include "unit/fem/fixture.hpp"

#include <numbers>

namespace ritz {
namespace {

using enum DomainKind;
using std::numbers::pi;

class Assembly : public FemTest {
protected:
    /// Of the form's value on two functions.
    double product(const Field& test, const SparseMatrix<double>& matrix, const Field& trial) {
        double sum = 0;
        for_each_entry(matrix, [&](Index row, Index column, double value) {
            sum += test.coefficients.get()[row] * value * trial.coefficients.get()[column];
        });
        return sum;
    }

    double poisson_error(const MeshPtr& mesh, const std::string& element) {
        const Formula exact = x.apply(Operation::sin) * y.apply(Operation::exp) + x * x;
        Form form = form_of(space_of(mesh, {element}), gradient_product(trial(), test()) - 2 * test());
        form.conditions = {{{1, 3, 4}, {{0, real(exact)}}}};
        const Formula flux =
            slope(exact, 0) * quantity(Quantity::normal_x) + slope(exact, 1) * quantity(Quantity::normal_y);
        form.integrals.push_back({{mesh, borders, std::vector{2}}, real(flux * test())});
        return norm(mesh, read(solution_of(form)) - exact);
    }
};

TEST_F(Assembly, DivergenceTheoremHoldsOnEveryKindOfMesh) {
    for (const MeshPtr& mesh : {shuffled_mesh(1, 3, 5), shuffled_mesh(2, 2, 3), shuffled_mesh(2, 3, 3),
                                shuffled_mesh(3, 3, 2), curved_quarter_ring(3)}) {
        Formula flux = number(0);
        for (int axis = 0; axis < 3; ++axis)
            flux = flux + quantity(Quantity::x, axis) * quantity(Quantity::normal_x, axis);
        const double expected = mesh->dimension() * integral({mesh}, number(1));
        EXPECT_NEAR(integral({mesh, borders}, flux), expected, 1e-13);
        EXPECT_NEAR(integral({mesh, cell_facets}, flux), expected, 1e-13);
    }
}

TEST_F(Assembly, LevelSetsCutCellsExactly) {
    for (const int dimension : {2, 3}) {
        const MeshPtr mesh = shuffled_mesh(dimension, dimension, 4);
        for (const double reach : {0.5, 0.7}) {
            const Formula level = -reach + (x + y);
            EXPECT_NEAR(integral({mesh, below_level_set, {}, level}, x), std::pow(reach, 3) / 6, 1e-14);
            EXPECT_NEAR(integral({mesh, level_set, {}, level}, quantity(Quantity::normal_x)), reach, 1e-14);
        }
    }
}

TEST_F(Assembly, PoissonConvergesAtTheElementsRate) {
    for (const auto& [element, rate] : {std::pair{"P1", 2}, {"P2", 3}})
        EXPECT_NEAR(
            std::log2(poisson_error(shuffled_mesh(2, 2, 8), element) / poisson_error(shuffled_mesh(2, 2, 16), element)),
            rate, 0.1);
    EXPECT_NEAR(std::log2(poisson_error(curved_quarter_ring(8), "P2") / poisson_error(curved_quarter_ring(16), "P2")),
                3, 0.1);
}

TEST_F(Assembly, MatricesAgreeWithIntegralsOfFunctions) {
    const MeshPtr other = shuffled_mesh(2, 2, 5);
    for (const MeshPtr& mesh : {shuffled_mesh(2, 2, 7), curved_quarter_ring(3)}) {
        const SpacePtr trials = space_of(mesh, {"RT1", "P2dc"});
        const SpacePtr tests = space_of(mesh, {"P3"});
        const Field u = interpolant(trials, {wave(0), wave(1), wave(2)});
        const Field v = interpolant(tests, {wave(3)});
        const auto inside = [&](Formula a, Formula b, Formula c, Formula w) {
            return (slope(a, 0) + x * slope(b, 1)) * w + slope(slope(c, 0), 1) * slope(w, 1) + c * w;
        };
        const auto across = [&](Formula a, Formula, Formula c, Formula w) {
            return with(graph.jump(slope(c, 0) * a.number(2))) * graph.mean(w) + a * graph.other_side(slope(w, 1));
        };
        const auto check = [&](const Domain& domain, const auto& integrand) {
            const Form form{{trials}, {tests}, {{domain, real(integrand(trial(0), trial(1), trial(2), test()))}}};
            const double expected = integral(domain, integrand(read(u, 0), read(u, 1), read(u, 2), read(v)));
            EXPECT_NEAR(product(v, *matrix_of(form), u), expected, 1e-10);
        };
        check({mesh}, inside);
        check({mesh, below_level_set, {}, x - y * y}, inside);
        check({mesh, borders}, inside);
        check({mesh, cell_facets}, across);
        if (mesh->geometry_order() == 1) check({other}, inside);
    }
}

TEST_F(Assembly, CurvedCellsKeepDerivativesAndPaths) {
    const MeshPtr mesh = curved_quarter_ring(4);
    EXPECT_NEAR(integral({mesh}, number(1)), 3 * pi / 4, 2e-4);
    const SpacePtr space = space_of(mesh, {"P2"});
    const Formula linear = read(interpolant(space, {2 * x - y}));
    EXPECT_LT(norm(mesh, -2 + slope(linear, 0)), 1e-12);
    EXPECT_LT(norm(mesh, slope(slope(linear, 0), 1)), 1e-11);
    const Symbol moved = graph.convect(std::vector<Symbol>{number(-1), number(1.1)}, number(0.7), linear);
    const PointState start{{1.4, 0.4}, mesh.get(), mesh->locate({1.4, 0.4})};
    EXPECT_NEAR(evaluate_at(workspace, graph, {&moved, 1}, start)[0], 2 * 0.7 - 1.17, 1e-9);
}

TEST_F(Assembly, ConvectFollowsAConstantFlowAndStopsAtTheBoundary) {
    for (const int dimension : {1, 2, 3}) {
        const MeshPtr mesh = shuffled_mesh(dimension, dimension == 2 ? 2 : 3, 5);
        const SpacePtr space = space_of(mesh, {"P1"});
        const Formula value = read(interpolant(space, {x + 2 * y + 3 * z}));
        const Symbol moved = graph.convect(std::vector<Symbol>{number(1)}, number(-0.4), value);
        const Formula exact = (-0.4 + x).apply(Operation::max, number(0)) + 2 * y + 3 * z;
        EXPECT_LT(norm(mesh, exact - moved), 1e-12);
        EXPECT_LT(norm(mesh, exact - read(interpolant(space, {moved}))), 1e-12);
    }
}

TEST_F(Assembly, PeriodicSpacesJoinTheirSides) {
    const MeshPtr mesh = shuffled_mesh(2, 2, 6);
    const SpaceOptions torus{&graph, {{{2, {y}}, {4, {y}}}, {{1, {x}}, {3, {x}}}}};
    EXPECT_EQ(space_of(mesh, {"P3"}, torus)->dof_count(), 18 * 18);
    const Formula exact = (2 * pi * x + 2 * pi * y).apply(Operation::sin);
    EXPECT_LT(norm(mesh, read(interpolant(space_of(mesh, {"P4"}, torus), {exact})) - exact), 1e-3);
    EXPECT_LT(norm(mesh, -1 + read(interpolant(space_of(mesh, {"RT0"}, torus), {number(1), number(2)}))), 1e-13);
    EXPECT_THROW(space_of(mesh, {"P1"}, {&graph, {{{2, {y}}, {4, {y * y}}}}}), Error);
    const SpaceOptions slab{&graph, {{{2, {y, z}}, {4, {y, z}}}}};
    EXPECT_EQ(space_of(shuffled_mesh(3, 3, 2), {"P2"}, slab)->dof_count(), 4 * 5 * 5);
}

TEST_F(Assembly, ThreadsDoNotChangeOneBit) {
    const MeshPtr mesh = shuffled_mesh(2, 2, 70);
    const SpacePtr space = space_of(mesh, {"P2"});
    const Formula carried = with(graph.convect(std::vector<Symbol>{wave(1), wave(2)}, number(0.1), wave(0)));
    Form form = form_of(space, carried * (gradient_product(trial(), test()) + test()));
    form.integrals.push_back({{mesh, cell_facets}, real(with(graph.jump(trial() + x)) * graph.jump(slope(test(), 0)))});
    ThreadPool one(1);
    Workspace alone(one, team);
    EXPECT_TRUE(assemble_matrix<double>(alone, graph, form).part()->values == matrix_of(form)->values);
    std::vector<double> vector(space->dof_count());
    assemble_vector<double>(alone, graph, form, vector);
    EXPECT_TRUE(vector == vector_of(form));
    EXPECT_EQ(integrate(alone, graph, {{mesh}, real(carried)}).real(), integral({mesh}, carried));
}

TEST_F(Assembly, LongRunsOfLargeCellsDoNotChangeOneBit) {
    const SpacePtr space = space_of(std::make_shared<const Mesh>(cube_mesh(7, 7, 8)), {"P2", "P2", "P2"});
    const Form form =
        form_of(space, wave(0) * (trial(0) + trial(1) + trial(2)) * (test(0) + x * test(1) + y * test(2)));
    ThreadPool one(1);
    Workspace alone(one, team);
    EXPECT_TRUE(assemble_matrix<double>(alone, graph, form).part()->values == matrix_of(form)->values);
}

TEST_F(Assembly, ResultsAreReusedOnlyWhileTheirDataAreUnchanged) {
    const SpacePtr space = space_of(shuffled_mesh(2, 2, 4), {"P1"});
    const auto values = std::make_shared<std::vector<double>>(space->dof_count(), 1.0);
    const Formula coefficient = read({space, {values, values->data()}});
    Form form = form_of(space, coefficient * trial() * test());
    const auto first = matrix_of(form);
    form.integrals.push_back({{space->shared_mesh()}, real(x * test())});
    EXPECT_EQ(matrix_of(form), first);

    const Symbol carried = graph.convect(std::vector<Symbol>{coefficient}, number(0.2), x);
    const double before = integral({space->shared_mesh()}, carried);
    EXPECT_EQ(integral({space->shared_mesh()}, carried), before);
    values->back() = -3;
    EXPECT_NE(integral({space->shared_mesh()}, carried), before);
    const auto second = matrix_of(form);
    EXPECT_NE(second->values, first->values);
    EXPECT_EQ(second->pattern, first->pattern);

    double factor = 1;
    form.integrals[0].integrand =
        real(with(graph.callback([&](const PointState&) { return factor; }).real) * trial() * test());
    const auto called = matrix_of(form);
    factor = 2;
    EXPECT_EQ(matrix_of(form)->values.front(), 2 * called->values.front());
}

TEST_F(Assembly, CallbacksTakeTurnsAndRespectConditions) {
    const MeshPtr mesh = shuffled_mesh(2, 2, 8);
    double shared = 0;
    const Formula set = with(graph.callback([&](const PointState& state) { return shared = state.position.x; }).real);
    const Formula get = with(graph.callback([&](const PointState&) { return shared; }).real);
    EXPECT_EQ(norm(mesh, set - get), 0);
    const Symbol guarded = graph
                               .callback([](const PointState& state) {
                                   EXPECT_LT(state.position.x, 0.5);
                                   return 1.0;
                               })
                               .real;
    EXPECT_NEAR(integral({mesh}, x.apply(Operation::less, number(0.5)).select(guarded, number(0))), 0.5, 1e-14);
}

TEST_F(Assembly, ConditionsPenaliseOrEliminate) {
    const SpacePtr space = space_of(shuffled_mesh(2, 2, 3), {"P2"});
    Form form = form_of(space, gradient_product(trial(), test()));
    form.conditions = {{{1, 2, 3, 4}, {{0, real(number(7))}}}, {{1, 2, 3, 4, 9}, {{0, real(x * y)}}}};
    for (const double penalty : {1e30, -1.0}) {
        form.penalty = penalty;
        EXPECT_LT(norm(space->shared_mesh(), read(solution_of(form)) - x * y), 1e-13);
    }
    EXPECT_EQ(warnings, std::vector<std::string>{"the mesh has no border with label 9; it has 1, 2, 3, 4"});
    EXPECT_THROW(matrix_of(form_of(space, trial() * trial() * test())), Error);
}

TEST_F(Assembly, JacobiansAgreeWithFiniteDifferences) {
    const MeshPtr mesh = shuffled_mesh(2, 2, 3);
    const SpacePtr space = space_of(mesh, {"P2", "P1dc"});
    const auto residual_at = [&](const Field& state) {
        const Formula u = read(state, 0);
        const Formula p = read(state, 1);
        const Formula diffusion = (1 + gradient_product(u, u)).apply(Operation::power, number(0.3));
        Form form =
            form_of(space, diffusion * gradient_product(u, test(0)) +
                               p.apply(Operation::less, u).select(p.apply(Operation::exp), u / (2 + p)) * test(1));
        form.integrals.push_back({{mesh, cell_facets}, real(with(graph.mean(p * p)) * graph.jump(test(1)))});
        return form;
    };
    const auto state_at = [&](double step) {
        return interpolant(space, {wave(0) + step * wave(2), wave(1) + step * wave(3)});
    };
    const Field state = state_at(0);
    const Field probe = interpolant(space, {wave(4), wave(5)});
    const std::vector<UnknownComponent> unknowns{{state, 0}, {state, 1}};
    const auto jacobian = matrix_of(jacobian_form(graph, residual_at(state), unknowns));
    const std::vector<double> ahead = vector_of(residual_at(state_at(1e-6)));
    const std::vector<double> behind = vector_of(residual_at(state_at(-1e-6)));
    double difference = 0;
    for (Index dof = 0; dof < space->dof_count(); ++dof)
        difference += probe.coefficients.get()[dof] * (ahead[dof] - behind[dof]) / 2e-6;
    EXPECT_NEAR(product(probe, *jacobian, interpolant(space, {wave(2), wave(3)})), difference, 1e-8);
}

TEST_F(Assembly, InterpolationMatricesAgreeWithInterpolation) {
    const SpacePtr source = space_of(shuffled_mesh(2, 2, 3), {"P2", "P3"});
    const SpacePtr target = space_of(shuffled_mesh(2, 2, 4), {"RT1"});
    const Field from = interpolant(source, {wave(0), wave(1)});
    const Field to = interpolant(target, {read(from, 0), read(from, 1)});
    std::vector<double> mapped(target->dof_count());
    for_each_entry(interpolation_matrix(*target, *source), [&](Index row, Index column, double value) {
        mapped[row] += value * from.coefficients.get()[column];
    });
    for (Index dof = 0; dof < target->dof_count(); ++dof) EXPECT_NEAR(mapped[dof], to.coefficients.get()[dof], 1e-10);
}

} // namespace
} // namespace ritz
