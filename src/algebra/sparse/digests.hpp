// Digests of patterns and matrices, by which equal ones find the same factors. Each is computed once for its object.
#pragma once

#include "algebra/sparse/sparse_matrix.hpp"
#include "base/cache.hpp"

namespace ritz {

Digest pattern_digest(Cache& cache, const PatternPtr& pattern);

/// Of its pattern, its values, its fields and its conditions.
template <class Scalar>
Digest matrix_digest(Cache& cache, const MatrixPtr<Scalar>& matrix);

} // namespace ritz
