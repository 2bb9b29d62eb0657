// The prolongations of a multigrid cycle, from the scalar weights of a Coarsening.
#pragma once

#include "algebra/multigrid/aggregation.hpp"

namespace ritz {

/// Each of `size` components is interpolated on its own. A coarse function that would move a `held` one is left out.
/// The rows are those of the nodes `own`.
BlockMatrix componentwise_prolongation(const Coarsening& coarsening, int size, const std::vector<bool>& held,
                                       std::span<const Index> own, ThreadPool& pool);

/// A node takes the weighted mean of its aggregates' motions at its own position, so a rigid motion stays one.
/// Of its `size` unknowns the first `components` are a translation, and any others a rotation about itself.
/// With `rotates`, the coarse nodes have both.
BlockMatrix rigid_prolongation(const Coarsening& coarsening, std::span<const Point> positions, int size, int components,
                               bool rotates, std::span<const Index> own, ThreadPool& pool);

} // namespace ritz
