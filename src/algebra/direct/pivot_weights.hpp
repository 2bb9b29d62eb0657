// Weighs the rows of a matrix, so that whether a pivot is large enough depends neither on units nor on the size of
// the cells around it. No entry is changed.
#pragma once

#include "algebra/system/reduction.hpp"
#include "base/thread_pool.hpp"

namespace ritz {

/// A positive weight for each free row, by its number in the whole matrix.
template <class Scalar>
std::vector<double> pivot_weights(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free, ThreadPool& pool);

} // namespace ritz
