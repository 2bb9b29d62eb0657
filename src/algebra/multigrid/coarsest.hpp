// Solves the coarsest level of a multigrid cycle with factors. Its matrix may be singular.
#pragma once

#include "algebra/direct/factorisation.hpp"
#include "algebra/multigrid/block_matrix.hpp"
#include "base/point.hpp"

namespace ritz {

/// Null if a pivot is zero. The factors neither read nor write an unknown with a zero on the diagonal.
/// With `may_drift`, the matrix is that of a vector which no condition keeps from a rigid motion.
std::unique_ptr<Factorisation<double>> factorise_coarsest(const BlockMatrix& matrix, std::span<const Point> positions,
                                                          bool is_symmetric, bool may_drift, ThreadPool& pool);

} // namespace ritz
