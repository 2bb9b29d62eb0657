#include "io/mesh_import.hpp"

#include "mesh/geometry.hpp"
#include "mesh/simplex.hpp"
#include "mesh/topology.hpp"
#include "mesh/wording.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// How to read what the file holds, given the highest dimension of its simplices.
std::string reading_advice(const ListedMesh& listed) {
    if (!listed.simplices[3].labels.empty()) return "it holds tetrahedra: read it as a `mesh3`";
    if (!listed.simplices[2].labels.empty()) return "it holds triangles: read it as a `mesh` or a `meshS`";
    if (!listed.simplices[1].labels.empty())
        return "it holds only edges: read it as a `meshL`, or mesh what they bound";
    return {};
}

void flatten(MeshData& mesh) {
    const double height = mesh.vertices.front().z;
    const double size = length(mesh.vertices[mesh.cells[1]] - mesh.vertices[mesh.cells[0]]);
    for (Point& point : mesh.vertices) {
        if (std::abs(point.z - height) > 1e-6 * size)
            throw Error(fmt::format("the mesh is not plane: it has a vertex at {}", describe_point(point, 3)),
                        "read it as a `meshS`");
        point.z = 0;
    }
    for (Point& point : mesh.edge_nodes) point.z = 0;
}

void turn_reversed_cells(MeshData& mesh) {
    for (Index cell = 0; cell < std::ssize(mesh.regions); ++cell) {
        if (straight_cell(mesh, cell).signed_measure() >= 0) continue;
        Index* corners = &mesh.cells[std::size_t(cell) * (mesh.dimension + 1)];
        std::swap(corners[0], corners[1]);
        if (mesh.edge_nodes.empty()) continue;
        Point* nodes = &mesh.edge_nodes[std::size_t(cell) * entity_count(mesh.dimension, 1)];
        if (mesh.dimension == 2)
            std::swap(nodes[0], nodes[1]);
        else
            std::swap_ranges(nodes + 1, nodes + 3, nodes + 3);
    }
}

/// A file of a larger mesh may list edges or points that are not on this one.
void drop_stray_borders(MeshData& mesh) {
    const std::vector<CellFacet> facets = find_border_facets(mesh);
    std::size_t kept = 0;
    for (std::size_t border = 0; border < facets.size(); ++border) {
        if (facets[border].cell == no_index) continue;
        for (int corner = 0; corner < mesh.dimension; ++corner)
            mesh.borders[kept * mesh.dimension + corner] = mesh.borders[border * mesh.dimension + corner];
        mesh.border_labels[kept++] = mesh.border_labels[border];
    }
    mesh.borders.resize(kept * mesh.dimension);
    mesh.border_labels.resize(kept);
}

void drop_unused_vertices(MeshData& mesh) {
    std::vector<Index> numbers(mesh.vertices.size(), no_index);
    for (const Index vertex : mesh.cells) numbers[vertex] = 0;
    Index kept = 0;
    for (std::size_t vertex = 0; vertex < numbers.size(); ++vertex) {
        if (numbers[vertex] == no_index) continue;
        mesh.vertices[kept] = mesh.vertices[vertex];
        mesh.vertex_labels[kept] = mesh.vertex_labels[vertex];
        numbers[vertex] = kept++;
    }
    mesh.vertices.resize(kept);
    mesh.vertex_labels.resize(kept);
    for (Index& vertex : mesh.cells) vertex = numbers[vertex];
    for (Index& vertex : mesh.borders) vertex = numbers[vertex];
}

/// A new border takes the lowest label of its vertices, as in FreeFEM.
void complete_borders(MeshData& mesh) {
    const std::size_t listed = mesh.border_labels.size();
    add_missing_borders(mesh, 0);
    for (std::size_t border = listed; border < mesh.border_labels.size(); ++border) {
        const auto corners = std::span(mesh.borders).subspan(border * mesh.dimension, mesh.dimension);
        mesh.border_labels[border] = std::min(mesh.vertex_labels[corners.front()], mesh.vertex_labels[corners.back()]);
    }
}

MeshData select(ListedMesh listed, MeshKind kind) {
    const int dimension = cell_dimension(kind);
    const bool part_of_larger = dimension < 3 && !listed.simplices[dimension + 1].labels.empty();
    if (listed.simplices[dimension].labels.empty())
        throw Error(fmt::format("the file has no {}", simplex_plural(dimension)), reading_advice(listed));
    if (part_of_larger && kind == MeshKind::plane) throw Error("the mesh is not plane", reading_advice(listed));

    MeshData mesh{.dimension = dimension,
                  .space_dimension = kind == MeshKind::plane ? 2 : 3,
                  .vertices = std::move(listed.vertices),
                  .vertex_labels = std::move(listed.vertex_labels),
                  .cells = std::move(listed.simplices[dimension].vertices),
                  .regions = std::move(listed.simplices[dimension].labels),
                  .borders = std::move(listed.simplices[dimension - 1].vertices),
                  .border_labels = std::move(listed.simplices[dimension - 1].labels),
                  .edge_nodes = std::move(listed.edge_nodes),
                  .names = std::move(listed.names)};
    if (part_of_larger || !listed.keep_numbering) {
        drop_stray_borders(mesh);
        drop_unused_vertices(mesh);
    }
    if (kind == MeshKind::plane) flatten(mesh);
    if (mesh.dimension == mesh.space_dimension) turn_reversed_cells(mesh);
    if (listed.complete_borders || (kind == MeshKind::curve && mesh.borders.empty())) complete_borders(mesh);
    return mesh;
}

} // namespace

int cell_dimension(MeshKind kind) {
    return kind == MeshKind::curve ? 1 : kind == MeshKind::volume ? 3 : 2;
}

std::string_view type_name(MeshKind kind) {
    return std::array{"mesh", "mesh3", "meshS", "meshL"}[static_cast<int>(kind)];
}

std::string_view simplex_plural(int dimension) {
    return std::array{"points", "edges", "triangles", "tetrahedra"}[dimension];
}

void SimplexList::add_halves(std::span<const Index> corners, int label) {
    vertices.insert(vertices.end(), {corners[0], corners[1], corners[2], corners[0], corners[2], corners[3]});
    labels.insert(labels.end(), 2, label);
}

MeshPtr import_mesh(ListedMesh listed, MeshKind kind, const std::string& path) {
    try {
        return std::make_shared<const Mesh>(select(std::move(listed), kind));
    } catch (const Error& error) {
        throw Error(fmt::format("`{}`: {}", path, error.what()), error.help());
    }
}

} // namespace ritz
