#include "problem/gradient/measurement.hpp"

#include "element/element.hpp"
#include "fem/assembly/assembly.hpp"
#include "fem/assembly/integral_assembler.hpp"
#include "fem/kernel/evaluation.hpp"
#include "symbolic/quantities.hpp"
#include "symbolic/rewriting.hpp"
#include "symbolic/terms.hpp"

#include <numeric>

namespace ritz {
namespace {

/// Point after point, one value for each symbol.
std::vector<double> values_at_points(Workspace& workspace, const Graph& graph, const Measurement& measurement,
                                     std::span<const Symbol> symbols) {
    if (const auto* points = std::get_if<WeightedPoints>(&measurement.where))
        return evaluate_on(workspace, graph, symbols, points->sites);
    if (const auto* domain = std::get_if<Domain>(&measurement.where))
        return evaluate_on(workspace, graph, symbols, domain_sites(workspace, graph, *domain, 0));
    return evaluate_at(workspace, graph, symbols, {});
}

/// Moves each `at` down to the leaves, where an argument takes its position, a tuple, as its operand.
Symbol with_placed_arguments(Graph& graph, Symbol value, Symbol position = {}) {
    const auto there = [&](Symbol part) { return position ? graph.at(part, graph.node(position).operands) : part; };
    return rewrite(graph, value, [&](Symbol part) -> Symbol {
        if (!graph.has_argument(part)) return there(part);
        GraphNode node = graph.node(part);
        if (node.is_arithmetic()) return {};
        if (node.kind == NodeKind::argument) {
            node.operands[0] = position;
            return graph.insert(node);
        }
        if (node.kind != NodeKind::at)
            fail("`convect`, `jump`, `mean` and `otherside` have a sensitivity only inside an integral");
        std::array<Symbol, 3> inner = graph.node(node.operands[1]).operands;
        for (Symbol& coordinate : inner) coordinate = there(coordinate);
        return with_placed_arguments(graph, node.operands[0], graph.tuple(inner));
    });
}

void add_basis_values(const Space& space, const GraphNode& argument, const CellPoint& place, double weight,
                      std::span<double> sums) {
    const Factor& factor = space.factors()[space.factor_of(argument.component)];
    const Point point = settled_on_entity(place.reference);
    double values[max_functions];
    factor.element->evaluate(tangent_cell(space.mesh().data(), place.cell, point), factor.basis_on(place.cell),
                             argument.component - factor.first_component, argument.derivative, point, values);
    const Index* dofs = space.cell_dofs(place.cell).data() + factor.first_local_dof;
    for (int local = 0; local < factor.element->dof_count(); ++local)
        if (dofs[local] != no_index) sums[dofs[local]] += weight * values[local];
}

void add_basis_at_points(Workspace& workspace, Graph& graph, const Measurement& measurement, Symbol value,
                         const Space& space, std::span<double> sums) {
    const auto* points = std::get_if<WeightedPoints>(&measurement.where);
    for (const auto& [pair, coefficient] : split_into_terms(graph, with_placed_arguments(graph, value))) {
        const GraphNode argument = graph.node(pair.test);
        const Symbol position = argument.operands[0];
        RITZ_ASSERT(position || measurement.mesh() == &space.mesh());
        const auto [x, y, z] = position ? graph.node(position).operands : current_position(graph);
        const std::vector<double> rows =
            values_at_points(workspace, graph, measurement, std::array{coefficient, x, y, z});
        CellPoint place;
        for (std::size_t point = 0; point < rows.size() / 4; ++point) {
            const double* row = &rows[4 * point];
            if (position) {
                place = space.mesh().locate({row[1], row[2], row[3]}, place.cell);
            } else {
                const Site& site = points->sites.list[point];
                place = {site.cell, points->sites.pieces[site.piece].corners.front()};
            }
            add_basis_values(space, argument, place, row[0] * (points != nullptr ? points->weights[point] : 1), sums);
        }
    }
}

} // namespace

const Mesh* Measurement::mesh() const {
    if (const auto* points = std::get_if<WeightedPoints>(&where)) return points->sites.layout.mesh;
    const auto* domain = std::get_if<Domain>(&where);
    return domain != nullptr ? domain->mesh.get() : nullptr;
}

void settle_rule(Workspace& workspace, const Graph& graph, Integral& integral, const Form& form) {
    if (const int degree = hierarchic_degree(graph, integral, form); degree > 0)
        integral.domain.rule = domain_sites(workspace, graph, integral.domain, degree).layout.rule;
}

Symbol exchange_normal_convention(Graph& graph, const Domain& domain, Symbol integrand) {
    if (domain.kind != DomainKind::level_set || domain.mesh->space_dimension() != 2) return integrand;
    return rewrite(graph, integrand, [&](Symbol part) {
        const GraphNode node = graph.node(part);
        const bool is_normal =
            node.kind == NodeKind::quantity && component_of(node.quantity()).vector == PointVector::normal;
        return is_normal ? graph.negate(part) : Symbol{};
    });
}

double measure(Workspace& workspace, Graph& graph, const Measurement& measurement, Symbol value) {
    if (const auto* domain = std::get_if<Domain>(&measurement.where))
        return integrate(workspace, graph, {*domain, {value, graph.constant(0)}}).real();
    const auto* points = std::get_if<WeightedPoints>(&measurement.where);
    if (const auto known = graph.uniform_value(value); known && points == nullptr) return *known;
    const std::vector<double> values = values_at_points(workspace, graph, measurement, {&value, 1});
    return points != nullptr ? std::inner_product(values.begin(), values.end(), points->weights.begin(), 0.0)
                             : values.front();
}

std::vector<double> measure_basis(Workspace& workspace, Graph& graph, const Measurement& measurement, Symbol value,
                                  const SpacePtr& space) {
    std::vector<double> sums(space->dof_count());
    if (const auto* domain = std::get_if<Domain>(&measurement.where)) {
        const Integral integral{*domain, {exchange_normal_convention(graph, *domain, value), graph.constant(0)}};
        assemble_vector<double>(workspace, graph, {.test = {space}, .integrals = {integral}}, sums);
    } else {
        add_basis_at_points(workspace, graph, measurement, value, *space, sums);
    }
    return sums;
}

std::array<Symbol, 3> current_position(Graph& graph) {
    return {graph.quantity(Quantity::x), graph.quantity(Quantity::y), graph.quantity(Quantity::z)};
}

void require_inside(Workspace& workspace, const Graph& graph, const Measurement& measurement, const Reading& reading) {
    constexpr double rounding = 1e-9;
    const Mesh& mesh = *reading.mesh;
    const std::vector<double> coordinates = values_at_points(workspace, graph, measurement, reading.position);
    CellPoint place;
    for (std::size_t first = 0; first < coordinates.size(); first += 3) {
        const Point point{coordinates[first], coordinates[first + 1],
                          mesh.space_dimension() == 3 ? coordinates[first + 2] : 0};
        place = mesh.locate(point, place.cell);
        if (place.outside &&
            length(mesh.position(place.cell, place.reference) - point) > rounding * mesh.cell_diameter(place.cell))
            throw Error(
                fmt::format("a function is read outside its mesh, at ({:g}, {:g}{}), and has no derivative there",
                            point.x, point.y, mesh.space_dimension() == 3 ? fmt::format(", {:g}", point.z) : ""),
                "give it a mesh that covers the points where it is read, or write it as a `func`");
    }
}

} // namespace ritz
