// Divides a mesh's cells into equal parts, with METIS: for ranks to share, or for a script.
#pragma once

#include "mesh/core/mesh.hpp"

namespace ritz {

/// The label of the borders where a subdomain was cut out, as in FreeFEM.
inline constexpr int interface_label = -111111;

/// Whether a mesh was cut out of one that ranks share, and so may lack some of its labels.
bool is_subdomain(const Mesh& mesh);

/// The part of each cell. Every process finds the same. A part is empty only if there are fewer cells than parts.
std::vector<int> partition_cells(const Mesh& mesh, int part_count);

enum class PartitionGraph { vertices, cells };

/// The parts that METIS itself gives the cells of the whole mesh, and so FreeFEM's `metisnodal` and `metisdual`.
/// Slower than partition_cells. Throws an Error unless there are from one part to as many as cells.
/// The graph of the cells may have a weight for each, and the parts then weigh the same.
std::vector<int> partition_by_graph(const Mesh& mesh, Integer part_count, PartitionGraph graph,
                                    std::span<const Integer> weights = {});

} // namespace ritz
