// Shares a mesh's cells among ranks, with METIS.
#pragma once

#include "mesh/mesh.hpp"

namespace ritz {

/// The label of the borders where a subdomain was cut out, as in FreeFEM.
inline constexpr int interface_label = -111111;

/// Whether a mesh was cut out of one that ranks share, and so may lack some of its labels.
bool is_subdomain(const Mesh& mesh);

/// The part of each cell. Every process finds the same. A part is empty only if there are fewer cells than parts.
std::vector<int> partition_cells(const Mesh& mesh, int part_count);

} // namespace ritz
