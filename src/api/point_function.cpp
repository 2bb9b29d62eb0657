#include "api/point_function.hpp"

#include "api/host_values.hpp"
#include "fem/kernel/evaluation.hpp"
#include "fem/space/space.hpp"
#include "forms/function_values.hpp"
#include "runtime/current_point.hpp"
#include "runtime/tracer.hpp"
#include "values/fem/services.hpp"

#include <set>

namespace ritz {
namespace {

/// `seen` keeps the search short where `func`s share their parts.
void find_functions(const Node& node, std::vector<const Node*>& found, std::set<const Node*>& seen) {
    if (!seen.insert(&node).second) return;
    if (is_function(node)) return found.push_back(&node);
    if (!node.traits.varies && !is_list(node)) return;
    // The first operand of `u(x + 1, y)` is read at another point.
    const std::size_t first = node.rule && node.rule->reads_elsewhere ? 1 : 0;
    for (const NodePtr& operand : std::span(node.operands).subspan(first)) find_functions(*operand, found, seen);
}

std::vector<const Node*> functions_in(const Node& node) {
    std::vector<const Node*> found;
    std::set<const Node*> seen;
    find_functions(node, found, seen);
    return found;
}

template <class Scalar>
MeshPtr mesh_of(const Node& function) {
    const std::shared_ptr<const Space> space = value_of<Function<Scalar>>(function)->coefficients->space();
    return {space, &space->mesh()};
}

bool is_complex_valued(const NodePtr& node) {
    return node->type == &type_of<Complex>() || is_complex_function(*node);
}

} // namespace

bool is_field(const Node& node) {
    return !functions_in(node).empty();
}

PointFunction::PointFunction(Compiler& compiler, const NodePtr& node)
    : session_(compiler.session()), components_(is_list(*node) ? node->operands : std::vector{node}),
      is_list_(is_list(*node)), is_complex_(std::ranges::any_of(components_, is_complex_valued)) {
    for (NodePtr& component : components_)
        component = compiler.convert(component, is_complex_ ? type_of<Complex>() : type_of<double>());
}

PointSamples PointFunction::at_points(std::span<const std::array<double, 3>> points, OutsideMesh outside) const {
    const std::vector<MeshPtr> own = meshes();
    std::vector<Index> hints(own.size(), no_index);
    auto& current = session_.service<CurrentPoint>();
    std::vector<double> parts;
    for (const auto& [x, y, z] : points) {
        session_.check_interruption();
        PointState state{.position = {x, y, z}};
        bool has_value = std::isfinite(x) && std::isfinite(y) && std::isfinite(z);
        for (std::size_t i = 0; i < own.size() && has_value; ++i) {
            const CellPoint place = place_in(*own[i], state, hints[i]);
            has_value = !place.outside || outside == OutsideMesh::nearest;
            if (i > 0 || place.cell == no_index) continue;
            // The first mesh is not searched again, and gives `region` and `hTriangle` their values.
            state = {
                .position = state.position, .mesh = own[i].get(), .place = place, .region = own[i]->region(place.cell)};
        }
        const CurrentPoint::Visit visit(current, state);
        for (const NodePtr& component : components_) {
            const Complex value = has_value ? number_of(*component) : Complex(NAN, NAN);
            parts.push_back(value.real());
            if (is_complex_) parts.push_back(value.imag());
        }
    }
    return samples_of(std::move(parts), std::ssize(points));
}

FieldArrays PointFunction::on_mesh(MeshPtr mesh, FieldSites sites) const {
    if (!mesh) {
        const std::vector<MeshPtr> own = meshes();
        if (own.empty()) throw Error("this has no finite element function to take a mesh from", "name the mesh too");
        mesh = own.front();
    }
    Tracer tracer(session_);
    std::vector<Symbol> symbols;
    for (const NodePtr& component : components_) {
        const ComplexSymbol symbol = tracer.trace(*component);
        symbols.push_back(symbol.real);
        if (is_complex_) symbols.push_back(symbol.imaginary);
    }
    const bool at_vertices = sites == FieldSites::vertices;
    const auto evaluate_there = at_vertices ? evaluate_at_vertices : evaluate_at_cell_centres;
    return {arrays_of(mesh->data()), sites,
            samples_of(evaluate_there(workspace(session_), tracer.graph, symbols, *mesh),
                       at_vertices ? mesh->vertex_count() : mesh->cell_count())};
}

std::vector<MeshPtr> PointFunction::meshes() const {
    std::vector<MeshPtr> found;
    for (const NodePtr& component : components_)
        for (const Node* function : functions_in(*component)) {
            MeshPtr mesh = is_complex_function(*function) ? mesh_of<Complex>(*function) : mesh_of<double>(*function);
            if (std::ranges::count(found, mesh) == 0) found.push_back(std::move(mesh));
        }
    return found;
}

PointSamples PointFunction::samples_of(std::vector<double> parts, Integer point_count) const {
    std::vector<Integer> shape{point_count};
    if (is_list_) shape.push_back(std::ssize(components_));
    if (!is_complex_) return DenseArrays<double>{shape, std::move(parts)};
    DenseArrays<Complex> samples{shape};
    for (std::size_t i = 0; i < parts.size(); i += 2) samples.entries.emplace_back(parts[i], parts[i + 1]);
    return samples;
}

} // namespace ritz
