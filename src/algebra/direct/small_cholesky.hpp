// Cholesky's method on the envelope of a matrix, for systems so small that loading CHOLMOD and the BLAS would take
// a hundred times as long as solving them.
#pragma once

#include "algebra/direct/factorisation.hpp"

namespace ritz {

/// Null unless a factorisation would take about a tenth of a millisecond at most.
template <class Scalar>
std::unique_ptr<Analysis<Scalar>> analyse_if_small(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free);

} // namespace ritz
