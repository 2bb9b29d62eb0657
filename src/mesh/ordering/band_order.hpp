// FreeFEM's order of the nodes of a plane mesh, a variant of that of Gibbs, Poole and Stockmeyer.
// Scripts and their files see it, so every tie is settled as there.
#pragma once

#include "base/numbers.hpp"
#include "base/thread_pool.hpp"

#include <span>
#include <vector>

namespace ritz {

/// The nodes in their new order, which is the old one if that has a lower profile. `cell_nodes` has `nodes_per_cell`
/// entries for each cell. The result is the same on any number of threads.
std::vector<Index> band_order(std::span<const Index> cell_nodes, int nodes_per_cell, Index node_count,
                              ThreadPool& threads);

} // namespace ritz
