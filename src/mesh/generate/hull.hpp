// Meshes that have given points as their only vertices.
#pragma once

#include "mesh/core/mesh.hpp"

namespace ritz {

/// The Delaunay triangles or tetrahedra of the points' convex hull. Vertices keep the points' numbers.
MeshData hull_mesh(std::vector<Point> points, int dimension, int region, int label);

/// The same plane domain, with no vertices but those of its borders.
MeshData empty_mesh(const Mesh& mesh);

/// The edges between triangles whose numbers in `parts` differ, as the borders of a mesh of their convex hull.
MeshData interface_mesh(const Mesh& mesh, std::span<const Integer> parts);

} // namespace ritz
