// The backend of one process. It takes whole matrices, and keeps the analyses of their patterns in the cache.
#pragma once

#include "algebra/backend.hpp"
#include "base/cache.hpp"

namespace ritz {

struct SolverStatistics {
    Integer analyses = 0;
    Integer factorisations = 0;
    Integer solves = 0;
    /// In all, and for factorisations and other preparations.
    double seconds = 0;
    double factorisation_seconds = 0;
};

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
