#include "io/meshes/quadratic_nodes.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// Among the mesh's edges, the number of the one that joins two vertices of a cell.
Index edge_between(const Mesh& mesh, Index cell, Index a, Index b) {
    const int count = entity_count(mesh.dimension(), 1);
    for (int edge = 0; edge < count; ++edge) {
        const std::span<const int> ends = entity_vertices(mesh.dimension(), 1, edge);
        if (std::minmax(mesh.cell(cell)[ends[0]], mesh.cell(cell)[ends[1]]) == std::minmax(a, b))
            return mesh.entities(1).of_cells[std::size_t(cell) * count + edge];
    }
    return no_index;
}

} // namespace

std::optional<NodalShape> CellCodes::shape_of(int code) const {
    for (int dimension = 0; dimension < 4; ++dimension)
        if (code == linear[dimension] || code == quadratic[dimension])
            return NodalShape{dimension, code != linear[dimension]};
    return std::nullopt;
}

void CellCodes::add_cell(ListedMesh& mesh, NodalShape shape, std::span<const Index> nodes, int label) const {
    SimplexList& list = mesh.simplices[shape.dimension];
    list.vertices.insert(list.vertices.end(), nodes.begin(), nodes.begin() + shape.dimension + 1);
    list.labels.push_back(label);
    if (!shape.quadratic) return;
    const std::size_t first = list.edge_nodes.size();
    list.edge_nodes.resize(first + entity_count(shape.dimension, 1));
    for (int node = 0; node < entity_count(shape.dimension, 1); ++node)
        list.edge_nodes[first + edges[shape.dimension][node]] = mesh.vertices[nodes[shape.dimension + 1 + node]];
}

NodalMesh::NodalMesh(const Mesh& mesh, bool quadratic, const CellCodes& codes) : points(mesh.data().vertices) {
    const auto fill = [&](Block& block, int dimension, std::span<const int> labels) {
        block = {.code = quadratic ? codes.quadratic[dimension] : codes.linear[dimension],
                 .width = static_cast<std::size_t>(NodalShape{dimension, quadratic}.node_count()),
                 .labels = labels};
        const bool of_cells = dimension == mesh.dimension();
        for (Index element = 0; element < std::ssize(labels); ++element) {
            const std::span<const Index> corners = of_cells ? mesh.cell(element) : mesh.border(element);
            block.nodes.insert(block.nodes.end(), corners.begin(), corners.end());
            for (int node = 0; quadratic && node < entity_count(dimension, 1); ++node) {
                const std::span<const int> ends = entity_vertices(dimension, 1, codes.edges[dimension][node]);
                const Index cell = of_cells ? element : mesh.border_facets()[element].cell;
                block.nodes.push_back(mesh.vertex_count() +
                                      edge_between(mesh, cell, corners[ends[0]], corners[ends[1]]));
            }
        }
    };
    fill(cells, mesh.dimension(), mesh.data().regions);
    fill(borders, mesh.dimension() - 1, mesh.data().border_labels);
    if (!quadratic) return;

    const Entities& edges = mesh.entities(1);
    const int count = entity_count(mesh.dimension(), 1);
    points.resize(points.size() + edges.count);
    for (std::size_t i = 0; i < edges.of_cells.size(); ++i) {
        const std::span<const Index> corners = mesh.cell(static_cast<Index>(i / count));
        const std::span<const int> ends = entity_vertices(mesh.dimension(), 1, static_cast<int>(i % count));
        points[mesh.vertex_count() + edges.of_cells[i]] =
            mesh.geometry_order() == 2 ? mesh.data().edge_nodes[i]
                                       : 0.5 * (mesh.vertex(corners[ends[0]]) + mesh.vertex(corners[ends[1]]));
    }
}

} // namespace ritz
