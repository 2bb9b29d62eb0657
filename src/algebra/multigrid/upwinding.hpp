// Keeps multigrid stable where convection outweighs diffusion on a level's own scale. It works on the traces of the
// blocks, whose skew part is the convection, and changes a preconditioner alone.
#pragma once

#include "algebra/multigrid/block_matrix.hpp"

namespace ritz {

/// For each block, the mean of its first `components` diagonal entries.
BlockMatrix traces_of(const BlockMatrix& matrix, int components, ThreadPool& pool);

/// Adds to each pair of nodes the diffusion that their convection needs to be monotone (Kuzmin and Turek, 2002).
void add_upwind_diffusion(BlockMatrix& matrix, int components, ThreadPool& pool);

/// For each node, the share by which a sweep must enlarge its diagonal so as not to grow along the flow.
std::vector<double> sweep_damping(const BlockMatrix& matrix, int components, const Seam& seam, ThreadPool& pool);

} // namespace ritz
