#include "builtins/mesh/binding.hpp"

#include "fem/kernel/evaluation.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/core/simplex.hpp"
#include "runtime/tracer.hpp"
#include "values/fem/services.hpp"

#include <limits>

namespace ritz {
namespace {

std::vector<Point> reference_edge_middles(int dimension) {
    std::vector<Point> middles;
    for (int edge = 0; edge < entity_count(dimension, 1); ++edge) {
        Barycentric weights{};
        for (const int end : entity_vertices(dimension, 1, edge)) weights[end] = 0.5;
        middles.push_back(reference_point(weights));
    }
    return middles;
}

void move_points(std::vector<Point>& points, const std::vector<double>& coordinates, std::size_t width) {
    for (std::size_t point = 0; point < points.size(); ++point)
        for (std::size_t axis = 0; axis < width; ++axis)
            points[point][static_cast<int>(axis)] = coordinates[point * width + axis];
}

} // namespace

const Type& mesh_type(MeshKind kind) {
    switch (kind) {
    case MeshKind::curve: return type_of<CurveMesh>();
    case MeshKind::solid: return type_of<SolidMesh>();
    case MeshKind::surface: return type_of<SurfaceMesh>();
    default: return type_of<PlaneMesh>();
    }
}

Overload& typed(Overload& overload, MeshKind result, MeshKind argument) {
    overload.result = &mesh_type(result);
    for (Parameter& parameter : overload.parameters)
        if (parameter.type == &type_of<MeshValue>()) parameter.type = &mesh_type(argument);
    return overload;
}

Handle mesh_value(MeshPtr mesh) {
    const MeshKind kind = mesh_kind(mesh->dimension(), mesh->space_dimension());
    return make_mesh_value(mesh_type(kind), std::move(mesh));
}

Handle mesh_value(MeshData data) {
    return mesh_value(std::make_shared<const Mesh>(std::move(data)));
}

void warn_if_curved(Session& session, const Mesh& mesh, std::string_view operation) {
    if (mesh.geometry_order() == 1) return;
    session.warn(fmt::format("`{}` straightens the curved cells of this mesh", operation),
                 "`trunc`, `movemesh`, `change`, `extract` and gluing keep them curved");
}

int as_label(double number) {
    if (!(std::abs(number) <= std::numeric_limits<int>::max()))
        fail("{:g} cannot be a label or a region: they are whole numbers up to {}", number,
             std::numeric_limits<int>::max());
    return static_cast<int>(number);
}

int label_option(const Options& options, std::string_view name, int fallback) {
    return as_label(static_cast<double>(options.get<Integer>(name, fallback)));
}

std::span<const std::string_view> simplex_option_names(int dimension) {
    static constexpr std::string_view names[] = {"refpoint", "refedge", "refe", "reftri", "refface", "reft", "reftet"};
    constexpr std::size_t starts[] = {0, 1, 3, 6, 7};
    return std::span(names).subspan(starts[dimension], starts[dimension + 1] - starts[dimension]);
}

OptionList relabel_options(int dimension) {
    OptionList options{option<Array<Integer>>("label"), option<Array<Integer>>("region")};
    for (const int numbered : {dimension, dimension - 1})
        for (const std::string_view name : simplex_option_names(numbered))
            options.push_back(option<Array<Integer>>(name));
    return options;
}

LabelMap pairs_option(const Options& options, std::span<const std::string_view> names) {
    LabelMap map;
    for (const std::string_view name : names) {
        const auto pairs = options.find<Array<Integer>>(name);
        if (!pairs) continue;
        if (pairs->size() % 2 != 0)
            throw Error(fmt::format("`{}=` has {} numbers, and needs pairs", name, pairs->size()),
                        "give each old number followed by its new one: `[old1, new1, old2, new2]`");
        for (Integer first = 0; first < pairs->size(); first += 2)
            map[as_label(double((*pairs)[first]))] = as_label(double((*pairs)[first + 1]));
    }
    return map;
}

LabelMap pairs_option(const Options& options, std::initializer_list<std::string_view> names) {
    return pairs_option(options, std::span(names));
}

void relabel(MeshData& mesh, const Options& options) {
    LabelMap regions = pairs_option(options, {"region"});
    LabelMap labels = pairs_option(options, {"label", "labels"});
    regions.merge(pairs_option(options, simplex_option_names(mesh.dimension)));
    labels.merge(pairs_option(options, simplex_option_names(mesh.dimension - 1)));
    if (!regions.empty() || !labels.empty()) relabel(mesh, regions, labels);
}

OptionList operator+(OptionList options, const OptionList& more) {
    options.insert(options.end(), more.begin(), more.end());
    return options;
}

std::vector<double> values_at(Session& session, const Mesh& mesh, MeshPlaces places,
                              const std::vector<NodePtr>& expressions) {
    Tracer tracer(session);
    const std::vector<Symbol> symbols = tracer.real(expressions);
    Workspace& work = workspace(session);
    switch (places) {
    case MeshPlaces::vertices: return evaluate_at_vertices(work, tracer.graph, symbols, mesh);
    case MeshPlaces::cell_centres: return evaluate_at_cell_centres(work, tracer.graph, symbols, mesh);
    case MeshPlaces::border_centres: return evaluate_at_border_centres(work, tracer.graph, symbols, mesh);
    default: return evaluate_in_cells(work, tracer.graph, symbols, mesh, reference_edge_middles(mesh.dimension()));
    }
}

MeshData mapped(Session& session, const Mesh& mesh, const std::vector<NodePtr>& map) {
    if (map.size() > 3) fail("a map gives at most 3 coordinates, and this one gives {}", map.size());
    MeshData data = mesh.data();
    if (map.empty()) return data;
    move_points(data.vertices, values_at(session, mesh, MeshPlaces::vertices, map), map.size());
    if (mesh.geometry_order() == 2)
        move_points(data.edge_nodes, values_at(session, mesh, MeshPlaces::edge_middles, map), map.size());
    return data;
}

} // namespace ritz
