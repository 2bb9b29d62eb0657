// What the readers of all formats share: from the simplices that a file lists to a checked mesh.
#pragma once

#include "io/meshes/mesh_file.hpp"

#include <array>
#include <vector>

namespace ritz {

/// "triangles".
std::string_view simplex_plural(int dimension);

/// Simplices of one dimension.
struct SimplexList {
    std::vector<Index> vertices;
    std::vector<int> labels;
    /// As in MeshData.
    std::vector<Point> edge_nodes;

    /// Adds a quadrangle to a list of triangles.
    void add_halves(std::span<const Index> corners, int label);
};

enum class MeshFormat { freefem, medit, gmsh, geometry, vtk };

/// A file's content. Its reader has checked that the vertex numbers are in range.
struct ListedMesh {
    /// From Gmsh or VTK: vertices have no labels, and cells may be listed twice.
    bool is_foreign() const { return format != MeshFormat::freefem && format != MeshFormat::medit; }

    MeshFormat format = MeshFormat::freefem;
    std::vector<Point> vertices;
    std::vector<int> vertex_labels;
    /// By dimension.
    std::array<SimplexList, 4> simplices;
    std::vector<GroupName> names;
    /// The arrays of data that come with the mesh.
    std::vector<std::vector<double>> fields;
    /// Whether the facets of the boundary that the file leaves out become borders too.
    bool complete_borders = false;
    /// The file's bytes, or its decoded text.
    std::string content;
};

/// Picks the cells and borders that `kind` asks for, turns reversed cells over, and directs the borders.
/// Errors name `path`.
MeshPtr import_mesh(ListedMesh listed, MeshKind kind, const std::string& path, const WarningSink& warn,
                    const ReadingOptions& options);

} // namespace ritz
