// The backend of one process. It takes whole matrices, and keeps the analyses of their patterns in the cache.
#pragma once

#include "algebra/backend.hpp"
#include "algebra/statistics.hpp"
#include "base/cache.hpp"

namespace ritz {

template <class Scalar>
class LocalBackend final : public Backend<Scalar> {
public:
    LocalBackend(ThreadPool& pool, Cache& cache, SolverStatistics& statistics)
        : pool_(pool), cache_(cache), statistics_(statistics) {}

    Factors<Scalar> factorise(const MatrixShare<Scalar>& matrix, const FreeUnknowns& free, Structure structure,
                              const SolverOptions& options) override;
    std::unique_ptr<Iteration<Scalar>> prepare_iteration(const MatrixShare<Scalar>& matrix,
                                                         const Equations<Scalar>& equations,
                                                         const SolverOptions& options) override;

private:
    ThreadPool& pool_;
    Cache& cache_;
    SolverStatistics& statistics_;
};

extern template class LocalBackend<double>;
extern template class LocalBackend<Complex>;

} // namespace ritz
