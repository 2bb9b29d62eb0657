// Smoothed aggregation on a scalar matrix: strongly coupled nodes become one coarse node, and each node takes its value
// from its own aggregate and from those of its strong neighbours.
#pragma once

#include "algebra/multigrid/block_matrix.hpp"
#include "base/point.hpp"

namespace ritz {

/// The way from the nodes of a coarser level.
struct Coarsening {
    /// For each node, its weights on the coarse ones. They sum to 1, or to less near a condition.
    BlockMatrix weights;
    std::vector<Point> positions;
};

/// `matrix` has a positive diagonal. A node that this dominates is left out, as smoothing settles it.
Coarsening aggregate(const BlockMatrix& matrix, std::span<const Point> positions, ThreadPool& pool);

} // namespace ritz
