#include "mesh/core/editing.hpp"

#include "mesh/core/geometry.hpp"
#include "mesh/core/sides.hpp"
#include "mesh/core/simplex.hpp"

#include <algorithm>

namespace ritz {
namespace {

template <class T>
void select_rows(std::vector<T>& table, std::size_t width, std::span<const Index> rows) {
    std::vector<T> selected(rows.size() * width);
    for (std::size_t row = 0; row < rows.size(); ++row)
        std::copy_n(table.data() + rows[row] * width, width, selected.data() + row * width);
    table = std::move(selected);
}

template <class T>
void append(std::vector<T>& table, const std::vector<T>& more) {
    table.insert(table.end(), more.begin(), more.end());
}

void append_edge_nodes(std::vector<Point>& nodes, const MeshData& mesh) {
    if (!mesh.edge_nodes.empty()) return append(nodes, mesh.edge_nodes);
    for (Index cell = 0; cell < std::ssize(mesh.regions); ++cell)
        for (int edge = 0; edge < entity_count(mesh.dimension, 1); ++edge) {
            const Corners ends = entity_corners(mesh, cell, 1, edge);
            nodes.push_back(0.5 * (mesh.vertices[ends[0]] + mesh.vertices[ends[1]]));
        }
}

/// Exchanges the second and third vertices of a triangle or a tetrahedron, or the ends of a segment.
void turn_over(Index* vertices, int dimension) {
    if (dimension == 1) std::swap(vertices[0], vertices[1]);
    if (dimension > 1) std::swap(vertices[1], vertices[2]);
}

} // namespace

void select_cells(MeshData& mesh, std::span<const Index> cells) {
    select_rows(mesh.cells, mesh.dimension + 1, cells);
    select_rows(mesh.regions, 1, cells);
    if (!mesh.edge_nodes.empty()) select_rows(mesh.edge_nodes, entity_count(mesh.dimension, 1), cells);
}

void select_borders(MeshData& mesh, std::span<const Index> borders) {
    select_rows(mesh.borders, mesh.dimension, borders);
    select_rows(mesh.border_labels, 1, borders);
}

void select_vertices(MeshData& mesh, std::span<const Index> vertices) {
    std::vector<Index> numbers(mesh.vertices.size(), no_index);
    for (Index number = 0; number < std::ssize(vertices); ++number) numbers[vertices[number]] = number;
    for (Index& vertex : mesh.cells) vertex = numbers[vertex];
    for (Index& vertex : mesh.borders) vertex = numbers[vertex];
    select_rows(mesh.vertices, 1, vertices);
    select_rows(mesh.vertex_labels, 1, vertices);
}

void remove_unused_vertices(MeshData& mesh) {
    std::vector<char> used(mesh.vertices.size());
    for (const Index vertex : mesh.cells) used[vertex] = 1;
    const std::vector<Index> kept = numbers_where(used.size(), [&](Index vertex) { return used[vertex] != 0; });
    if (kept.size() < used.size()) select_vertices(mesh, kept);
}

void drop_stray_borders(MeshData& mesh) {
    const std::vector<CellFacet> facets = find_border_facets(mesh);
    select_borders(mesh, numbers_where(facets.size(), [&](Index border) { return facets[border].cell != no_index; }));
}

Index add_vertex(MeshData& mesh, const Point& point, int label) {
    mesh.vertices.push_back(point);
    mesh.vertex_labels.push_back(label);
    return static_cast<Index>(mesh.vertices.size() - 1);
}

void add_border(MeshData& mesh, const Corners& corners, int label) {
    mesh.borders.insert(mesh.borders.end(), corners.begin(), corners.begin() + mesh.dimension);
    mesh.border_labels.push_back(label);
}

void append_mesh(MeshData& mesh, const MeshData& other) {
    if (!mesh.edge_nodes.empty() || !other.edge_nodes.empty()) {
        add_edge_nodes(mesh);
        append_edge_nodes(mesh.edge_nodes, other);
    }
    const auto offset = static_cast<Index>(mesh.vertices.size());
    for (const Index vertex : other.cells) mesh.cells.push_back(offset + vertex);
    for (const Index vertex : other.borders) mesh.borders.push_back(offset + vertex);
    append(mesh.vertices, other.vertices);
    append(mesh.vertex_labels, other.vertex_labels);
    append(mesh.regions, other.regions);
    append(mesh.border_labels, other.border_labels);
    for (const GroupName& group : other.names) {
        const auto is_same = [&](const GroupName& known) {
            return known.name == group.name && known.dimension == group.dimension && known.number == group.number;
        };
        if (std::none_of(mesh.names.begin(), mesh.names.end(), is_same)) mesh.names.push_back(group);
    }
}

void add_edge_nodes(MeshData& mesh) {
    if (mesh.edge_nodes.empty()) append_edge_nodes(mesh.edge_nodes, mesh);
}

void reverse_cell(MeshData& mesh, Index cell) {
    turn_over(&mesh.cells[std::size_t(cell) * (mesh.dimension + 1)], mesh.dimension);
    if (mesh.edge_nodes.empty()) return;
    Point* nodes = &mesh.edge_nodes[std::size_t(cell) * entity_count(mesh.dimension, 1)];
    if (mesh.dimension == 2) std::swap(nodes[1], nodes[2]);
    if (mesh.dimension < 3) return;
    std::swap(nodes[0], nodes[1]);
    std::swap(nodes[4], nodes[5]);
}

void align_borders(MeshData& mesh) {
    const std::vector<BorderSides> sides = find_border_sides(mesh);
    for (std::size_t border = 0; border < sides.size(); ++border) {
        // An inner face keeps its owner by following the other cell.
        const CellFacet facet =
            mesh.dimension == 3 && sides[border].is_inner() ? sides[border].other : sides[border].owner;
        std::copy_n(facet_corners(mesh, facet).begin(), mesh.dimension, &mesh.borders[mesh.dimension * border]);
    }
}

void reverse_mesh(MeshData& mesh) {
    for (Index cell = 0; cell < std::ssize(mesh.regions); ++cell) reverse_cell(mesh, cell);
    for (std::size_t first = 0; first < mesh.borders.size(); first += mesh.dimension)
        turn_over(&mesh.borders[first], mesh.dimension - 1);
}

void make_cells_positive(MeshData& mesh) {
    for (Index cell = 0; cell < std::ssize(mesh.regions); ++cell)
        if (straight_cell(mesh, cell).signed_measure() < 0) reverse_cell(mesh, cell);
}

int mapped_label(const LabelMap& map, int label) {
    const auto found = map.find(label);
    return found == map.end() ? label : found->second;
}

void relabel(MeshData& mesh, const LabelMap& regions, const LabelMap& labels) {
    for (int& region : mesh.regions) region = mapped_label(regions, region);
    for (int& label : mesh.border_labels) label = mapped_label(labels, label);
    for (GroupName& group : mesh.names)
        group.number = mapped_label(group.dimension == mesh.dimension ? regions : labels, group.number);
}

} // namespace ritz
