#include "io/meshes/mesh_import.hpp"

#include "io/meshes/edge_turn.hpp"
#include "mesh/core/editing.hpp"
#include "mesh/core/sides.hpp"
#include "mesh/core/simplex.hpp"
#include "mesh/core/topology.hpp"
#include "mesh/core/wording.hpp"

#include <algorithm>

namespace ritz {
namespace {

constexpr const char* gmsh_advice = ". Once a geometry has physical groups, Gmsh saves only the cells that are in one";

/// How to read what the file holds, given the highest dimension of its simplices.
std::string reading_advice(const ListedMesh& listed) {
    if (!listed.simplices[3].labels.empty()) return "it holds tetrahedra: read it as a `mesh3`";
    if (!listed.simplices[2].labels.empty()) return "it holds triangles: read it as a `mesh` or a `meshS`";
    if (!listed.simplices[1].labels.empty())
        return "it holds only edges: read it as a `meshL`, or mesh what they bound";
    return "it holds no cells";
}

void flatten(MeshData& mesh) {
    const double height = mesh.vertices[mesh.cells[0]].z;
    const double size = length(mesh.vertices[mesh.cells[1]] - mesh.vertices[mesh.cells[0]]);
    for (const Index vertex : mesh.cells)
        if (const Point& point = mesh.vertices[vertex]; std::abs(point.z - height) > 1e-6 * size)
            throw Error(fmt::format("the mesh is not plane: it has a vertex at {}", describe_point(point, 3)),
                        "read it as a `meshS`");
    for (Point& point : mesh.vertices) point.z = 0;
    for (Point& point : mesh.edge_nodes) point.z = 0;
}

/// Gmsh lists a cell once for each physical group that it is in.
bool drop_repeated_cells(MeshData& mesh) {
    const std::size_t width = mesh.dimension + 1;
    std::vector<std::array<Index, 5>> keys(mesh.regions.size());
    for (Index cell = 0; cell < std::ssize(keys); ++cell) {
        std::copy_n(&mesh.cells[cell * width], width, keys[cell].begin());
        keys[cell].back() = cell;
    }
    std::sort(keys.begin(), keys.end());
    std::vector<char> repeated(keys.size());
    for (std::size_t i = 1; i < keys.size(); ++i)
        repeated[keys[i].back()] = std::equal(keys[i].begin(), keys[i].end() - 1, keys[i - 1].begin());
    select_cells(mesh, numbers_where(keys.size(), [&](Index cell) { return !repeated[cell]; }));
    return mesh.regions.size() < keys.size();
}

/// A new border takes the lowest label of its vertices, as in FreeFEM.
void complete_from_vertices(MeshData& mesh) {
    const std::size_t listed = mesh.border_labels.size();
    add_missing_borders(mesh, 0);
    for (std::size_t border = listed; border < mesh.border_labels.size(); ++border) {
        const auto corners = std::span(mesh.borders).subspan(border * mesh.dimension, mesh.dimension);
        mesh.border_labels[border] = std::min(mesh.vertex_labels[corners.front()], mesh.vertex_labels[corners.back()]);
    }
}

/// FreeFEM gives the label 1 to the boundary that is in no group, but that must not add it to the group 1.
void complete_from_groups(MeshData& mesh) {
    const std::size_t listed = mesh.border_labels.size();
    add_missing_borders(mesh, std::count(mesh.border_labels.begin(), mesh.border_labels.end(), 1) == 0 ? 1 : 0);
    for (std::size_t i = 0; i < mesh.borders.size(); ++i)
        if (int& label = mesh.vertex_labels[mesh.borders[i]]; label == 0 || i < listed * mesh.dimension)
            label = mesh.border_labels[i / mesh.dimension];
}

/// Takes the arrays out of `listed`.
MeshData select_mesh(ListedMesh& listed, MeshKind kind) {
    const int dimension = cell_dimension(kind);
    const bool part_of_larger = dimension < 3 && !listed.simplices[dimension + 1].labels.empty();
    if (listed.simplices[dimension].labels.empty())
        throw Error(fmt::format("the file has no {}", simplex_plural(dimension)),
                    reading_advice(listed) + (listed.is_foreign() ? gmsh_advice : ""));
    if (part_of_larger && kind == MeshKind::plane) throw Error("the mesh is not plane", reading_advice(listed));

    return {.dimension = dimension,
            .space_dimension = kind == MeshKind::plane ? 2 : 3,
            .vertices = std::move(listed.vertices),
            .vertex_labels = std::move(listed.vertex_labels),
            .cells = std::move(listed.simplices[dimension].vertices),
            .regions = std::move(listed.simplices[dimension].labels),
            .borders = std::move(listed.simplices[dimension - 1].vertices),
            .border_labels = std::move(listed.simplices[dimension - 1].labels),
            .edge_nodes = std::move(listed.simplices[dimension].edge_nodes),
            .names = std::move(listed.names)};
}

MeshData finish_mesh(ListedMesh listed, MeshKind kind, const WarningSink& warn, const ReadingOptions& options) {
    MeshData mesh = select_mesh(listed, kind);
    const bool is_plane = kind == MeshKind::plane;
    const bool is_part = mesh.dimension < 3 && !listed.simplices[mesh.dimension + 1].labels.empty();
    const bool has_edge_nodes = !mesh.edge_nodes.empty();
    if (options.order == 1) mesh.edge_nodes.clear();
    if (!mesh.edge_nodes.empty() && mesh.edge_nodes.size() != mesh.regions.size() * entity_count(mesh.dimension, 1))
        fail("the file mixes {} of first and second order", simplex_plural(mesh.dimension));
    if (listed.is_foreign() && drop_repeated_cells(mesh))
        warn("some cells are in several physical groups, but a cell has one region: each keeps its first");
    if (is_part || listed.is_foreign()) drop_stray_borders(mesh);
    if (is_plane) flatten(mesh);
    if (mesh.dimension == mesh.space_dimension) make_cells_positive(mesh);

    const bool is_exempt = options.is_exempt && options.is_exempt(listed.content, mesh);
    // FreeFEM's `gmshload` keeps the nodes that are in no cell, and its fields have values there.
    const bool keeps_nodes = !listed.is_foreign() || (listed.format == MeshFormat::gmsh && is_plane && !is_exempt);
    if (is_part || has_edge_nodes || !keeps_nodes) remove_unused_vertices(mesh);
    if (listed.is_foreign())
        complete_from_groups(mesh);
    else if (is_plane && !is_exempt && (options.turns_msh || listed.format != MeshFormat::freefem))
        turn_after_reading(mesh);
    else if (listed.complete_borders || (kind == MeshKind::curve && mesh.borders.empty()))
        complete_from_vertices(mesh);
    if (kind == MeshKind::solid && !is_exempt) settle_faces(mesh);
    return mesh;
}

} // namespace

std::string_view simplex_plural(int dimension) {
    return std::array{"points", "edges", "triangles", "tetrahedra"}[dimension];
}

void SimplexList::add_halves(std::span<const Index> corners, int label) {
    vertices.insert(vertices.end(), {corners[0], corners[1], corners[2], corners[0], corners[2], corners[3]});
    labels.insert(labels.end(), 2, label);
}

MeshPtr import_mesh(ListedMesh listed, MeshKind kind, const std::string& path, const WarningSink& warn,
                    const ReadingOptions& options) {
    try {
        return std::make_shared<const Mesh>(finish_mesh(std::move(listed), kind, warn, options));
    } catch (const Error& error) {
        throw Error(fmt::format("`{}`: {}", path, error.what()), error.help(), error.kind());
    }
}

} // namespace ritz
