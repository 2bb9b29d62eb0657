// Subdivisions of straight cells that particular elements and methods ask for.
#pragma once

#include "mesh/core/mesh.hpp"

namespace ritz {

/// Powell and Sabin's split of triangles in 6, and Worsey and Farin's of tetrahedra in 12: at the centre of each cell's
/// inscribed ball, and on each inner facet where the line between two such centres crosses it.
MeshData split_at_incentres(const Mesh& mesh);

/// Halves the edges of a plane mesh that are `chosen`, which has three entries for each triangle. One side suffices.
MeshData split_chosen_edges(const Mesh& mesh, std::span<const double> chosen);

} // namespace ritz
