// What the readers of all formats share: from the simplices that a file lists to a checked mesh.
#pragma once

#include "io/mesh_file.hpp"

#include <array>
#include <vector>

namespace ritz {

int cell_dimension(MeshKind kind);
/// "meshS".
std::string_view type_name(MeshKind kind);
/// "triangles".
std::string_view simplex_plural(int dimension);

/// Simplices of one dimension.
struct SimplexList {
    std::vector<Index> vertices;
    std::vector<int> labels;

    /// Adds a quadrangle to a list of triangles.
    void add_halves(std::span<const Index> corners, int label);
};

/// A file's content. Its reader has checked that the vertex numbers are in range.
struct ListedMesh {
    std::vector<Point> vertices;
    std::vector<int> vertex_labels;
    /// By dimension.
    std::array<SimplexList, 4> simplices;
    /// As in MeshData, for the simplices that become cells.
    std::vector<Point> edge_nodes;
    std::vector<GroupName> names;
    /// Whether the facets of the boundary that the file leaves out become borders too.
    bool complete_borders = false;
    /// Whether other files count the vertices as this one does, so that those in no cell must stay.
    bool keep_numbering = true;
};

/// Picks the cells and borders that `kind` asks for and turns reversed cells over. Errors name `path`.
MeshPtr import_mesh(ListedMesh listed, MeshKind kind, const std::string& path);

} // namespace ritz
