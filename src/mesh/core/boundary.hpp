// The borders of a mesh: finding them, and making a mesh of them.
#pragma once

#include "mesh/core/mesh.hpp"

#include <map>
#include <numbers>

namespace ritz {

/// 40 degrees.
inline constexpr double default_ridge_angle = 2 * std::numbers::pi / 9;

struct Ridges {
    /// A surface or a curve has a border where it bends by more than this.
    double angle = default_ridge_angle;
    /// And where its region changes.
    bool between_regions = false;
};

/// Replaces the borders by the facets where the mesh ends, branches or has a ridge. An edge takes the lowest
/// region beside it as its label, and a point its vertex's label.
void rebuild_borders(MeshData& mesh, const Ridges& ridges = {});

/// The listed borders as the cells of a mesh in space, whose regions are their labels.
MeshData border_mesh(const Mesh& mesh, std::span<const Index> borders, const Ridges& ridges = {});

/// The other side of a facet: no cell on the boundary.
inline CellFacet across(const Mesh& mesh, CellFacet facet) {
    return mesh.neighbours()[std::size_t(facet.cell) * (mesh.dimension() + 1) + facet.facet];
}

inline bool is_inner_border(const Mesh& mesh, Index border) {
    return across(mesh, mesh.border_facets()[border]).cell != no_index;
}

/// The vertices along each closed line where a surface ends, from the lowest, in the direction of its triangles.
std::vector<std::vector<Index>> boundary_loops(const Mesh& surface);

/// How many facets have more than two cells.
Index count_branchings(const Mesh& mesh);

/// At how many edges the triangles of some regions fail to make a closed, oriented surface. `signs` holds those
/// regions, with -1 for one that is to be turned over and otherwise 1.
Index count_unmatched_edges(const Mesh& surface, const std::map<int, int>& signs);

/// Turns the cells of each closed piece of a surface, or of a curve in the plane z = 0, to face one way: the way of
/// the boundary of the body that it encloses, or if `unbounded` of the space around it.
MeshData orient_closed(const Mesh& mesh, bool unbounded);

} // namespace ritz
