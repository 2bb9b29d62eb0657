// Algebraic multigrid as a preconditioner. The hypre module implements it.
#pragma once

#include "algebra/reduction.hpp"

namespace ritz {

struct HypreModule {
    /// One V-cycle on the block of the free unknowns. Its vectors have the whole matrix's size; only their free
    /// entries are read and written.
    VectorMap<double> (*make_cycle)(const SparseMatrix<double>& matrix, const FreeUnknowns& free);
};

} // namespace ritz
