// Every element converges at its rate and is as continuous as it claims, however the mesh is numbered.
#include "element/element.hpp"
#include "fem/kernel/evaluation.hpp"
#include "unit/fem/fixture.hpp"

#include <algorithm>

namespace ritz {
namespace {

enum class Continuity { none, full, normal, tangential, normal_normal };

struct Claim {
    std::string name;
    /// Of the interpolant, in L2.
    int rate;
    Continuity continuity = Continuity::none;
    /// Where it approximates.
    DomainKind kind = DomainKind::cells;
};

void PrintTo(const Claim& claim, std::ostream* out) {
    *out << claim.name;
}

using enum Continuity;
constexpr DomainKind edges = DomainKind::cell_facets;
const std::vector<Claim> claims{
    {"P0", 1},
    {"P1", 2, full},
    {"P2", 3, full},
    {"P3", 4, full},
    {"P4", 5, full},
    {"P1b", 2, full},
    {"P1bl", 2, full},
    {"P2b", 3, full},
    {"P2b3d", 3, full},
    {"P1dc", 2},
    {"P2dc", 3},
    {"P3dc", 4},
    {"P4dc", 5},
    {"P1dc1", 2},
    {"P2dc1", 3},
    {"P1dcnc", 2},
    {"P1nc", 2},
    {"P1bnc", 2},
    {"P1bdcnc", 2},
    {"P2pnc", 3},
    {"P3pnc", 4},
    {"P0VF", 1},
    {"P0edge", 1},
    {"P0face3d", 1},
    {"P0VFdc3d", 1},
    {"P0edgedc3d", 1},
    {"P0facedc3d", 1},
    {"FEQF1", 1},
    {"FEQF2", 1},
    {"FEQF5", 1},
    {"FEQF7", 1},
    {"FEQF9", 1},
    {"P1edge", 2, full, edges},
    {"P2edge", 3, full, edges},
    {"P3edge", 4, full, edges},
    {"P4edge", 5, full, edges},
    {"P5edge", 6, full, edges},
    {"P0edgedc", 1, none, edges},
    {"P1edgedc", 2, none, edges},
    {"P2edgedc", 3, none, edges},
    {"P3edgedc", 4, none, edges},
    {"P4edgedc", 5, none, edges},
    {"P5edgedc", 6, none, edges},
    {"RT0", 1, normal},
    {"RT1", 2, normal},
    {"RT2", 3, normal},
    {"BDM1", 2, normal},
    {"BDM2", 3, normal},
    {"RT0dc", 1},
    {"RT0Ortho", 1, tangential},
    {"RT1Ortho", 2, tangential},
    {"RT2Ortho", 3, tangential},
    {"BDM1Ortho", 2, tangential},
    {"BDM2Ortho", 3, tangential},
    {"P2BR", 2, full},
    {"P2Morley", 3},
    {"HCT", 4, full},
    {"TDNNS0", 1, normal_normal},
    {"TDNNS1", 2, normal_normal},
};

class Elements : public FemTest, public testing::WithParamInterface<Claim> {
protected:
    std::vector<Symbol> sample_function(const Element& element) {
        if (element.mapping() == Mapping::value_and_gradient) return {wave(0), slope(wave(0), 0), slope(wave(0), 1)};
        std::vector<Symbol> components;
        for (int component = 0; component < element.component_count(); ++component)
            components.push_back(wave(component));
        // On the tilted plane, a tangent vector.
        if (element.dimension() == 2 && element.space_dimension() == 3 && components.size() == 3)
            components[2] = 0.5 * wave(0) + wave(1) / number(3);
        return components;
    }

    Formula squared_jump(const Field& field) {
        Formula all = number(0);
        Formula flux = number(0);
        std::vector<Formula> jumps;
        for (int component = 0; component < field.space->component_count(); ++component) {
            const Formula jump = jumps.emplace_back(with(graph.jump(read(field, component))));
            all = all + jump * jump;
            flux = flux + jump * quantity(Quantity::normal_x, component);
        }
        const Formula nx = quantity(Quantity::normal_x);
        const Formula ny = quantity(Quantity::normal_y);
        if (GetParam().continuity == normal_normal)
            flux = nx * nx * jumps[0] + 2 * nx * ny * jumps[1] + ny * ny * jumps[2];
        return GetParam().continuity == full         ? all
               : GetParam().continuity == tangential ? all - flux * flux
                                                     : flux * flux;
    }

    double interpolation_error(const MeshPtr& mesh) {
        const SpacePtr space = space_of(mesh, {GetParam().name});
        const std::vector<Symbol> exact = sample_function(*space->factors().front().element);
        const Field field = interpolant(space, exact);
        if (GetParam().continuity != none) {
            EXPECT_NEAR(integral({mesh, edges}, (-1 + quantity(Quantity::cells_on_facet)) * squared_jump(field)), 0,
                        1e-15);
        }
        const CellPoint place{1, {0.3, mesh->dimension() > 1 ? 0.2 : 0, mesh->dimension() > 2 ? 0.1 : 0}};
        const Symbol derivative = slope(read(field), 0);
        EXPECT_NEAR(evaluate_field(field, 0, Derivative::x, place),
                    evaluate_at(workspace, graph, {&derivative, 1}, {.mesh = mesh.get(), .place = place})[0], 1e-9);
        const Formula error = read(field) - exact[0];
        const Domain domain{.mesh = mesh, .kind = GetParam().kind, .order = 14};
        return std::sqrt(integral(domain, error * error) / integral(domain, number(1)));
    }
};

TEST_P(Elements, ConvergeAtTheirRate) {
    const auto entry = std::find_if(element_names().begin(), element_names().end(),
                                    [](const ElementName& known) { return known.name == GetParam().name; });
    ASSERT_NE(entry, element_names().end());
    constexpr std::pair<int, int> kinds[] = {{1, 3}, {2, 2}, {3, 3}, {2, 3}};
    for (int kind = 0; kind < 4; ++kind) {
        if (entry->components[kind] == 0) continue;
        const auto [dimension, space_dimension] = kinds[kind];
        SCOPED_TRACE(kind);
        const int size = dimension == 3 ? 2 : 4;
        const double coarse = interpolation_error(shuffled_mesh(dimension, space_dimension, size));
        const double fine = interpolation_error(shuffled_mesh(dimension, space_dimension, 2 * size));
        EXPECT_NEAR(std::log2(coarse / fine), GetParam().rate, 0.25);
    }
}

INSTANTIATE_TEST_SUITE_P(All, Elements, testing::ValuesIn(claims), testing::PrintToStringParamName());

class Hierarchic : public FemTest {
protected:
    SpacePtr space_with(const MeshPtr& mesh, const std::string& name, int lowest, int highest) {
        std::vector<int> orders(mesh->cell_count());
        for (Index cell = 0; cell < mesh->cell_count(); ++cell)
            orders[cell] = lowest + cell * 7 % (highest - lowest + 1);
        return space_of(mesh, {name}, {.cell_orders = {orders}});
    }
};

TEST_F(Hierarchic, ConvergesExponentiallyInTheOrder) {
    for (const int dimension : {2, 3}) {
        const MeshPtr mesh = shuffled_mesh(dimension, dimension, 2);
        const Formula exact = (2 * x + 3 * y + z).apply(Operation::sin);
        double previous = 1;
        for (int order = 1; order <= (dimension == 2 ? 10 : 6); ++order) {
            const Formula load = (dimension == 2 ? 13 : 14) * exact * test();
            Form form = form_of(space_with(mesh, "Hierarchic", order, order), gradient_product(trial(), test()) + load);
            form.conditions = {{{1, 2, 3, 4, 5, 6}, {{0, real(exact)}}}};
            const double error = norm(mesh, read(solution_of(form)) - exact, 24);
            EXPECT_LT(error, previous * (order == 1 ? 1 : dimension == 2 ? 0.3 : 0.6)) << dimension << " " << order;
            previous = error;
        }
        EXPECT_LT(previous, dimension == 2 ? 1e-9 : 1e-3);
    }
}

TEST_F(Hierarchic, IsContinuousBetweenOrdersAndHoldsTheLowest) {
    for (const int dimension : {1, 2, 3}) {
        const MeshPtr mesh = shuffled_mesh(dimension, dimension == 2 ? 2 : 3, 3);
        const SpacePtr space = space_with(mesh, "Hierarchic", 2, 5);
        const Formula jump = with(graph.jump(read(interpolant(space, {wave(0)}))));
        EXPECT_LT(integral({mesh, edges}, (-1 + quantity(Quantity::cells_on_facet)) * jump * jump), 1e-22);
        const Formula quadratic = x * x + x * y - z * y;
        EXPECT_LT(norm(mesh, read(interpolant(space, {quadratic})) - quadratic), 1e-11);
    }
}

TEST_F(Hierarchic, DiscontinuousCellsHaveTheirOwnOrder) {
    const MeshPtr mesh = shuffled_mesh(2, 2, 2);
    const SpacePtr space = space_with(mesh, "Hierarchicdc", 0, 3);
    EXPECT_EQ(space->dof_count(), 2 * (1 + 3 + 6 + 10));
    const Field projection = solution_of(form_of(space, (trial() + x * x * y) * test()));
    EXPECT_LT(norm(mesh, read(projection) - read(interpolant(space, {x * x * y}))), 1e-13);
    EXPECT_THROW(space_with(mesh, "Hierarchic", 0, 3), Error);
    EXPECT_THROW(space_with(mesh, "Hierarchic", 11, 11), Error);
}

} // namespace
} // namespace ritz
