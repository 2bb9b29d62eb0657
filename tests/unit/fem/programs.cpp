// A program is compiled once for a structure, and runs on whatever parameters, fields and meshes it is given.
#include "fem/assembly/integrator.hpp"
#include "fem/kernel/evaluation.hpp"
#include "fem/kernel/listing.hpp"
#include "symbolic/printer.hpp"
#include "unit/fem/fixture.hpp"

#include <numeric>

namespace ritz {
namespace {

double sum_of(const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}

class Programs : public FemTest {
protected:
    Formula parameter(double value) { return with(graph.parameter(value)); }
    Field linear_field(const MeshPtr& mesh, const std::string& element, double slope) {
        return interpolant(space_of(mesh, {element}), {parameter(slope) * x});
    }
};

TEST_F(Programs, AreCompiledOnceForALoop) {
    const MeshPtr mesh = shuffled_mesh(2, 2, 3);
    const SpacePtr space = space_of(mesh, {"P2"});
    const Formula v = test();
    double first_bytes = 0;
    for (int step = 1; step <= 20; ++step) {
        const Formula a = parameter(step + 0.5);
        const Formula u = read(interpolant(space, {parameter(step) * x}));
        EXPECT_NEAR(integral({mesh}, u + a * a), step / 2.0 + (step + 0.5) * (step + 0.5), 1e-11);
        EXPECT_NEAR(sum_of(vector_of(form_of(space, u * v / a))), step / 2.0 / (step + 0.5), 1e-13);
        const Symbol shifted = x + a;
        EXPECT_NEAR(sum_of(evaluate_at_vertices(workspace, graph, {&shifted, 1}, *mesh)), 16 * (step + 1), 1e-11);
        if (step == 1) first_bytes = workspace.cache().bytes();
        EXPECT_EQ(workspace.cache().bytes(), first_bytes);
    }
    EXPECT_GT(first_bytes, 0);
}

TEST_F(Programs, ServeOtherMeshesAndKeepNoneAlive) {
    const Formula measure = quantity(Quantity::cell_measure);
    double first_bytes = 0;
    for (int size = 1; size <= 4; ++size) {
        MeshPtr mesh = shuffled_mesh(2, 2, size);
        const std::weak_ptr<const Mesh> watched = mesh;
        EXPECT_NEAR(integral({mesh}, parameter(size) * measure), 0.5 / size, 1e-14);
        if (size == 1) first_bytes = workspace.cache().bytes();
        EXPECT_EQ(workspace.cache().bytes(), first_bytes);
        mesh.reset();
        EXPECT_TRUE(watched.expired());
    }
}

TEST_F(Programs, RunAgainOnAFewCellsAndGiveTheSameBits) {
    const std::array meshes{shuffled_mesh(2, 2, 2), shuffled_mesh(2, 2, 3), shuffled_mesh(2, 2, 5)};
    const std::array spaces{space_of(meshes[0], {"P2"}), space_of(meshes[0], {"P1"}), space_of(meshes[1], {"P2"})};
    std::array<Integrator, 4> integrators;
    for (int step = 0; step < 216; ++step) {
        // Each thing changes in its own turn, while the others stay.
        Domain domain{meshes[step / 72], step / 36 % 2 == 0 ? DomainKind::cells : DomainKind::borders};
        if (domain.kind == DomainKind::borders) domain.labels = {1 + step / 12 % 3};
        if (step % 11 > 8) domain.order = 2;
        const Formula a = parameter(step % 7);
        const Formula u = read(interpolant(spaces[step / 4 % 3], {parameter(step + 1) * wave(1)}));
        Formula modes = u;
        for (int mode = 0; mode < 30; ++mode) modes = modes + parameter(step + mode + 1) * wave(mode);
        const std::array<ComplexSymbol, 4> integrands{
            {real(u * wave(2) + a * slope(u, 0) * quantity(Quantity::normal_x) + x * y),
             {a.apply(Operation::exp) * wave(3), wave(4)},
             real(graph.at(u, {x * y, parameter(step / 216.0), number(0)})),
             real(modes)}};
        for (std::size_t k = 0; k < integrands.size(); ++k)
            ASSERT_EQ(integrators[k](workspace, graph, {domain, integrands[k]}),
                      integrate(workspace, graph, {domain, integrands[k]}))
                << step << ", " << k;
    }
}

TEST_F(Programs, ThatWaitToRunAgainKeepNoMeshAlive) {
    Integrator integrator;
    MeshPtr mesh = shuffled_mesh(2, 2, 2);
    const std::weak_ptr<const Mesh> watched = mesh;
    EXPECT_NEAR(integrator(workspace, graph, {{mesh}, real(x)}).real(), 0.5, 1e-14);
    mesh.reset();
    EXPECT_TRUE(watched.expired());
}

TEST_F(Programs, ServeOnePointAfterAnother) {
    const Field field = linear_field(shuffled_mesh(2, 2, 3), "P2", 3);
    const Symbol value = read(field) * y + quantity(Quantity::label);
    double first_bytes = 0;
    for (int step = 0; step <= 4; ++step) {
        const PointState state{.position = {step / 4.0, 0.5}, .label = step};
        EXPECT_NEAR(evaluate_at(workspace, graph, {&value, 1}, state)[0], 1.375 * step, 1e-14);
        if (step == 0) first_bytes = workspace.cache().bytes();
        EXPECT_EQ(workspace.cache().bytes(), first_bytes);
    }
}

TEST_F(Programs, KeepNoFieldAlive) {
    std::weak_ptr<const Space> space;
    std::weak_ptr<const double> coefficients;
    {
        const Field field = linear_field(shuffled_mesh(2, 2, 2), "P1", 2);
        space = field.space;
        coefficients = field.coefficients;
        EXPECT_NEAR(integral({field.space->shared_mesh()}, read(field)), 1, 1e-14);
        EXPECT_NEAR(sum_of(vector_of(form_of(field.space, read(field) * test()))), 1, 1e-14);
    }
    graph = {};
    EXPECT_TRUE(space.expired());
    EXPECT_TRUE(coefficients.expired());
}

TEST_F(Programs, TellApartElementsAndKindsOfMesh) {
    const std::vector meshes{shuffled_mesh(2, 2, 2), shuffled_mesh(2, 2, 3), shuffled_mesh(3, 3, 2)};
    for (const char* element : {"P1", "P2", "P1dc"})
        for (const MeshPtr& own : meshes)
            for (const MeshPtr& domain : meshes)
                EXPECT_NEAR(integral({domain}, read(linear_field(own, element, 3))), 1.5, 1e-12) << element;
    EXPECT_NEAR(integral({curved_quarter_ring(3)}, number(1)), 2.356, 1e-3);
    EXPECT_NEAR(integral({meshes[1]}, number(1)), 1, 1e-14);
}

TEST_F(Programs, FollowTheValuesThatDecideTheirStructure) {
    const MeshPtr mesh = shuffled_mesh(2, 2, 2);
    const double variable = 0;
    for (const double value : {2.0, 3.0, 1.0, 2.0}) {
        const Formula p = with(graph.parameter(value, &variable));
        EXPECT_NEAR(integral({mesh}, x.apply(Operation::power, p)), 1 / (value + 1), 1e-14);
        EXPECT_NEAR(integral({mesh}, (-2 + p).select(x, x * x)), value == 2 ? 1 / 3.0 : 0.5, 1e-14);
    }
    // A factor that is zero keeps a NaN, as it does in a script's loop, but drops its term from a form.
    const Formula undefined = (-2 + parameter(2)) * (-1 - x).apply(Operation::sqrt);
    EXPECT_TRUE(std::isnan(integral({mesh}, undefined)));
    EXPECT_EQ(sum_of(matrix_of(form_of(space_of(mesh, {"P1"}), undefined * trial() * test()))->values), 0);
}

TEST_F(Programs, GiveMatricesOfThePresentParameters) {
    const SpacePtr space = space_of(shuffled_mesh(2, 2, 2), {"P1"});
    for (const double value : {2.0, 3.0, 2.0})
        EXPECT_NEAR(sum_of(matrix_of(form_of(space, parameter(value) * trial() * test()))->values), value, 1e-14);
}

TEST_F(Programs, MayBeUsedFromACallback) {
    const MeshPtr mesh = shuffled_mesh(2, 2, 2);
    const ComplexSymbol nested = graph.callback([&](const PointState& state) {
        Graph inner;
        const Symbol value = inner.multiply(inner.parameter(state.position.y), inner.quantity(Quantity::x));
        return integrate(workspace, inner, {{mesh}, {value, inner.constant(0)}});
    });
    EXPECT_NEAR(integral({mesh}, parameter(4) * nested.real), 1, 1e-14);
}

TEST_F(Programs, ComputeWhatIsUniformOnceAndWhatIsOfACellInOneRow) {
    const MeshPtr mesh = shuffled_mesh(2, 2, 1);
    const Formula a = parameter(3);
    const Formula growth = a.apply(Operation::exp) * x;
    const Formula share = quantity(Quantity::region) / a;
    const Symbol root = growth + share;
    const Inputs inputs(graph, {&root, 1}, {mesh.get(), quadrature_of_order(2, 3), true});
    Lowering lowering(inputs);
    const std::array outputs{lowering.lower(root)};
    EXPECT_EQ(listing(lowering.graph(), outputs), R"(%0 = frame sites
%1 = geometry[0] %0
%2 = slot 0
%3 = multiply %1 %2
%4 = region %0
%5 = slot 1
%6 = divide %4 %5
%7 = add %3 %6
return %7
)");
    EXPECT_EQ(listing(Program(lowering, outputs, nullptr)), R"(once:
  r0 = constant
  r10 = slot 0
  r15 = slot 1
each batch:
  r1 = gather vertices
  r7* = combine 0 r1
  r11* = multiply r7* r10
  r14 = region
  r16 = divide r14 r15
  r17* = add r11* r16
return r17*
)");
}

} // namespace
} // namespace ritz
