// Products of a sparse matrix with a vector or another matrix. The bits do not depend on the number of threads.
#pragma once

#include "algebra/linear_map.hpp"
#include "algebra/sparse/sparse_matrix.hpp"
#include "base/thread_pool.hpp"

namespace ritz {

/// y = A x, or A^H x. `x` and `y` must not overlap. Throws an Error if a size does not fit.
template <class Scalar>
void multiply(const SparseMatrix<Scalar>& matrix, VectorView<Scalar> x, VectorSpan<Scalar> y, ThreadPool& pool,
              Orientation orientation = Orientation::plain);

/// Keeps every entry that the patterns allow, even where it sums to zero.
template <class Scalar>
SparseMatrix<Scalar> product(const SparseMatrix<Scalar>& left, const SparseMatrix<Scalar>& right);

} // namespace ritz
