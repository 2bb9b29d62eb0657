#include "fem/kernel/evaluation.hpp"

#include "element/element.hpp"
#include "fem/kernel/missing_normal.hpp"
#include "fem/kernel/program.hpp"
#include "fem/space/outside.hpp"
#include "mesh/core/boundary.hpp"
#include "mesh/core/simplex.hpp"
#include "symbolic/quantities.hpp"

namespace ritz {

std::vector<double> evaluate_on(Workspace& workspace, const Graph& graph, std::span<const Symbol> symbols,
                                const Sites& sites) {
    warn_if_normal_is_missing(workspace, graph, symbols, sites.layout);
    const Inputs inputs(graph, symbols, sites.layout);
    const auto program = find_or_compile<Program>(workspace.cache(), inputs.key("program of values"), [&] {
        Lowering lowering(inputs);
        std::vector<Symbol> outputs;
        for (const Symbol symbol : symbols) outputs.push_back(lowering.lower(symbol));
        return std::make_shared<Program>(lowering, outputs, &workspace.cache());
    });
    return Runner(program, inputs, workspace).evaluate(sites, program->outputs());
}

namespace {

/// A vertex that no cell has is evaluated as a bare position.
void evaluate_at_lone_vertex(Workspace& workspace, const Graph& graph, std::span<const Symbol> symbols,
                             const Mesh& mesh, Index vertex, double* values) {
    const PointState state{.position = mesh.vertex(vertex), .label = mesh.vertex_label(vertex)};
    for (const double value : evaluate_at(workspace, graph, symbols, state)) *values++ = value;
}

bool lies_in_cell(const PointState& state) {
    return state.mesh && state.place.cell != no_index;
}

double facet_quantity(Quantity quantity, const Mesh& mesh, CellFacet facet) {
    if (quantity == Quantity::cells_on_facet) return across(mesh, facet).cell == no_index ? 1 : 2;
    if (quantity != Quantity::facet_orientation) return mesh.facet_measure(facet);
    const std::span<const Index> vertices = mesh.cell(facet.cell);
    const std::span<const int> corners = entity_vertices(mesh.dimension(), mesh.dimension() - 1, facet.facet);
    double sign = 1;
    for (std::size_t later = 1; later < corners.size(); ++later)
        for (std::size_t earlier = 0; earlier < later; ++earlier)
            if (vertices[corners[later]] < vertices[corners[earlier]]) sign = -sign;
    return sign;
}

/// From the cell's first vertex to its second: the edge that FreeFEM measures inside a triangle.
double first_edge_length(const Mesh& mesh, Index cell) {
    if (mesh.dimension() == 1) return mesh.cell_measure(cell);
    if (mesh.dimension() == 2) return mesh.facet_measure({cell, 2});
    return length(mesh.vertex(mesh.cell(cell)[1]) - mesh.vertex(mesh.cell(cell)[0]));
}

} // namespace

double quantity_at(Quantity quantity, const PointState& state) {
    using enum Quantity;
    const auto [vector, axis] = component_of(quantity);
    if (vector == PointVector::position) return state.position[axis];
    if (vector == PointVector::normal) return state.normal[axis];
    if (quantity == label) return state.label;
    if (quantity == region) return state.region;
    if (quantity == facet_number) return state.facet;
    if (!lies_in_cell(state)) return quantity == cell_number ? -1 : 0;

    const Mesh& mesh = *state.mesh;
    const Index cell = state.place.cell;
    if (vector != PointVector::none) {
        if (mesh.dimension() != (vector == PointVector::surface_normal ? 2 : 1)) return 0;
        const Simplex tangent = tangent_cell(mesh.data(), cell, state.place.reference);
        const Point direction = mesh.dimension() == 2 ? cross(tangent.axes[1], tangent.axes[0]) : tangent.axes[0];
        return direction[axis] / length(direction);
    }
    if (quantity == cell_number) return cell;
    if (quantity == cell_diameter) return mesh.cell_diameter(cell);
    if (quantity == cell_measure || (quantity == area && (mesh.dimension() < 3 || state.facet < 0)))
        return mesh.cell_measure(cell);
    if (state.facet >= 0) return facet_quantity(quantity, mesh, {cell, state.facet});
    return quantity == facet_measure ? first_edge_length(mesh, cell) : 0;
}

std::vector<double> evaluate_at_vertices(Workspace& workspace, const Graph& graph, std::span<const Symbol> symbols,
                                         const Mesh& mesh) {
    Sites sites{point_layout(&mesh)};
    for (int corner = 0; corner <= mesh.dimension(); ++corner) sites.pieces.push_back({{reference_vertex(corner)}});
    sites.list.assign(mesh.vertex_count(), {.piece = no_index});
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        for (int corner = 0; corner <= mesh.dimension(); ++corner) {
            const Index vertex = mesh.cell(cell)[corner];
            sites.list[vertex] = {cell, corner, -1, mesh.vertex_label(vertex)};
        }
    std::vector<Index> lone;
    for (Index vertex = 0; vertex < mesh.vertex_count(); ++vertex)
        if (sites.list[vertex].piece == no_index) {
            sites.list[vertex].piece = 0;
            lone.push_back(vertex);
        }
    std::vector<double> values = mesh.cell_count() > 0 ? evaluate_on(workspace, graph, symbols, sites)
                                                       : std::vector<double>(lone.size() * symbols.size());
    for (const Index vertex : lone)
        evaluate_at_lone_vertex(workspace, graph, symbols, mesh, vertex, values.data() + vertex * symbols.size());
    return values;
}

std::vector<double> evaluate_at_cell_centres(Workspace& workspace, const Graph& graph, std::span<const Symbol> symbols,
                                             const Mesh& mesh) {
    return evaluate_in_cells(workspace, graph, symbols, mesh, quadrature_of_order(mesh.dimension(), 1)->points);
}

std::vector<double> evaluate_at_border_centres(Workspace& workspace, const Graph& graph,
                                               std::span<const Symbol> symbols, const Mesh& mesh) {
    const Domain borders{.mesh = MeshPtr(MeshPtr(), &mesh), .kind = DomainKind::borders, .order = 1};
    return evaluate_on(workspace, graph, symbols, domain_sites(workspace, graph, borders, 0));
}

std::vector<double> evaluate_in_cells(Workspace& workspace, const Graph& graph, std::span<const Symbol> symbols,
                                      const Mesh& mesh, std::span<const Point> reference_points) {
    if (reference_points.empty()) return {};
    const auto rule = std::make_shared<QuadratureRule>(
        QuadratureRule{mesh.dimension(), 0, {reference_points.begin(), reference_points.end()}});
    return evaluate_on(workspace, graph, symbols, {.layout = {&mesh, rule, true}, .all_cells = true});
}

std::vector<double> evaluate_at(Workspace& workspace, const Graph& graph, std::span<const Symbol> symbols,
                                const PointState& state) {
    Sites sites{point_layout(lies_in_cell(state) ? state.mesh : nullptr)};
    sites.layout.state = &state;
    sites.layout.has_normals = lies_in_cell(state) && state.facet >= 0;
    sites.list = {{state.place.cell, 0, state.facet, state.label}};
    sites.pieces = {{{state.place.reference}}};
    return evaluate_on(workspace, graph, symbols, sites);
}

CellPoint place_in(const Mesh& mesh, const PointState& state, Index& hint) {
    if (state.mesh == &mesh && lies_in_cell(state)) return state.place;
    const CellPoint place = mesh.locate(state.position, hint);
    hint = place.cell;
    return place;
}

double evaluate_field(const Field& field, int component, Derivative derivative, const CellPoint& place) {
    if (place.cell == no_index) fail("a function on a mesh without cells has no value");
    const Space& space = *field.space;
    if (place.outside && is_zero_outside(space)) return 0;
    const Factor& factor = space.factors()[space.factor_of(component)];
    const Element& element = *factor.element;
    component -= factor.first_component;
    const Point point = settled_on_entity(place.reference);
    double values[max_functions];
    if (element.is_plain() && element.mapping() == Mapping::identity && derivative == Derivative::none)
        element.tabulate(component, derivative, point, values);
    else
        element.evaluate(tangent_cell(space.mesh().data(), place.cell, point), factor.basis_on(place.cell), component,
                         derivative, point, values);
    const Index* dofs = space.cell_dofs(place.cell).data() + factor.first_local_dof;
    double sum = 0;
    for (int dof = 0; dof < element.dof_count(); ++dof)
        if (dofs[dof] != no_index) sum += values[dof] * field.coefficients.get()[dofs[dof] * field.stride];
    return sum;
}

} // namespace ritz
