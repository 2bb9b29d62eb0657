// Matrices of one pattern, each near the last, as a time loop or Newton's method makes them, are a lineage. Its latest
// factors serve the next matrix as a preconditioner, until new ones are cheaper. Counts of work decide, so runs repeat.
#pragma once

#include "algebra/backend.hpp"
#include "base/cache.hpp"

namespace ritz {

/// A direct solver that factorises only if it must. `family` is equal for the matrices whose factors may be exchanged.
/// The result refers to the last four.
template <class Scalar>
std::unique_ptr<FreeSolver<Scalar>> prepare_in_lineage(const MatrixShare<Scalar>& matrix, const SolverOptions& options,
                                                       CacheKey family, Equations<Scalar>& equations,
                                                       Backend<Scalar>& backend, Cache& cache, ThreadPool& pool);

} // namespace ritz
