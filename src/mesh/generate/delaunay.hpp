// Constrained Delaunay triangulations of given points in the plane. No point is added, which is what
// `triangulate`, `emptymesh` and `splitmesh` need, and what shows `buildmesh` the faces of an outline.
#pragma once

#include "mesh/core/mesh.hpp"

#include <array>

namespace ritz {

using Edge = std::array<Index, 2>;

/// The edges cut the plane into faces. Those that are bounded are numbered from 0.
struct Subdivision {
    /// The triangles of the bounded faces, counterclockwise.
    std::vector<Index> triangles;
    std::vector<Index> face_of_triangle;
    /// For each edge, the faces on its left and on its right: no_index for the outside.
    std::vector<std::array<Index, 2>> sides;
    Index face_count = 0;
};

/// Throws an Error if two points coincide, or an edge crosses another or runs through a point.
/// With `radii`, the points count as discs, and the larger ones are joined more readily.
Subdivision subdivide_plane(std::span<const Point> points, std::span<const Edge> edges,
                            std::span<const double> radii = {});

/// The Delaunay triangles of the points' convex hull that keep `edges`. None if the points lie on one line; an Error
/// if two coincide.
std::vector<Index> delaunay_triangles(std::span<const Point> points, std::span<const Edge> edges = {});

} // namespace ritz
