// Chooses the rank that owns each cell of a whole mesh, where METIS alone does not serve.
#pragma once

#include "mesh/core/mesh.hpp"

namespace ritz {

/// Cuts the box around the mesh into a grid of equal boxes, one for each rank.
std::vector<int> cartesian_owners(const Mesh& mesh, int rank_count);

/// Which sides match is not known until a space is made. So the first rank gets all the cells on the borders with
/// these labels, and so many more that no other rank's `layers` of overlap reach them. METIS divides the rest.
std::vector<int> periodic_owners(const Mesh& mesh, std::span<const Integer> labels, int layers, int rank_count);

/// Gives those cells to the first rank, and leaves the others with their owners.
void gather_periodic_sides(const Mesh& mesh, std::span<const Integer> labels, int layers, std::span<int> owners);

} // namespace ritz
