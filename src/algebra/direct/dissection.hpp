// Orders unknowns for elimination by nested dissection, with cuts found from their coordinates.
// On meshes it gives about the fill of a graph partitioner in a tenth of the time.
#pragma once

#include "algebra/system/reduction.hpp"
#include "base/point.hpp"
#include "base/thread_pool.hpp"

namespace ritz {

/// A permutation of the places of the free unknowns. `coordinates` has a point for each row of the pattern.
/// Any points give a permutation, and any pattern; it is a good one if the pattern is symmetric and couples
/// unknowns that are close.
std::vector<Index> nested_dissection(const SparsityPattern& pattern, const FreeUnknowns& free,
                                     std::span<const Point> coordinates, ThreadPool& pool);

} // namespace ritz
