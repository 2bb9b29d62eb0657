// Orders vertices by nested dissection: a separator comes after the two halves that it parts, and so on in each.
// On meshes, cuts found from positions give about the fill of a graph partitioner in a tenth of the time.
#pragma once

#include "algebra/ordering/positions.hpp"
#include "base/thread_pool.hpp"

namespace ritz {

/// Any positions give a permutation of the vertices. It is a good one if neighbours are close.
std::vector<Index> nested_dissection(const Adjacency& graph, std::span<const Position> positions, ThreadPool& pool);

} // namespace ritz
