// Classical algebraic multigrid, for a matrix of which nothing is known but its entries. The hypre module implements
// it.
#pragma once

#include "algebra/system/reduction.hpp"
#include "algebra/system/scaling.hpp"

namespace ritz {

struct HypreModule {
    /// One V-cycle on the scaled block of the free unknowns. Its vectors have the whole matrix's size; only their free
    /// entries are read and written.
    VectorMap<double> (*make_cycle)(const SparseMatrix<double>& matrix, const FreeUnknowns& free,
                                    const Scaling& scaling);
};

} // namespace ritz
