// Gmsh and VTK list a cell as its vertices and then, if it is of second order, a node on each edge. They differ only
// in their codes for the shapes and in the order of the edges.
#pragma once

#include "io/meshes/mesh_import.hpp"
#include "mesh/core/simplex.hpp"

#include <optional>

namespace ritz {

struct NodalShape {
    int dimension = 0;
    bool quadratic = false;

    int node_count() const { return dimension + 1 + (quadratic ? entity_count(dimension, 1) : 0); }
};

/// A format's conventions, by dimension.
struct CellCodes {
    std::array<int, 4> linear;
    std::array<int, 4> quadratic;
    /// The local edge (mesh/core/simplex.hpp) of each node after the vertices.
    std::array<std::array<int, 6>, 4> edges;

    std::optional<NodalShape> shape_of(int code) const;
    /// `nodes` count among the mesh's vertices.
    void add_cell(ListedMesh& mesh, NodalShape shape, std::span<const Index> nodes, int label) const;
};

/// A mesh as such a format lists it.
struct NodalMesh {
    struct Block {
        int code = 0;
        std::size_t width = 0;
        std::vector<Index> nodes;
        std::span<const int> labels;

        std::span<const Index> nodes_of(std::size_t element) const { return {&nodes[element * width], width}; }
    };

    /// `mesh` must outlive it.
    NodalMesh(const Mesh& mesh, bool quadratic, const CellCodes& codes);

    /// The vertices and, if quadratic, a node for each of Mesh::entities(1).
    std::vector<Point> points;
    Block cells;
    Block borders;
};

} // namespace ritz
