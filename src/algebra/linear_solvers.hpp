// Solves sparse linear systems, and keeps what it prepares for them in the cache.
#pragma once

#include "algebra/local_backend.hpp"
#include "algebra/solver_host.hpp"

namespace ritz {

/// Reuse is decided from the data: an equal pattern keeps the symbolic factorisation, and an equal matrix the numeric
/// one. A matrix that it has seen must never change.
class LinearSolvers {
public:
    LinearSolvers(ThreadPool& pool, Cache& cache, TeamBackend* team_backend = nullptr)
        : pool_(pool), cache_(cache), team_backend_(team_backend), real_(pool, cache, statistics_),
          complex_(pool, cache, statistics_) {}
    LinearSolvers(const LinearSolvers&) = delete;
    LinearSolvers& operator=(const LinearSolvers&) = delete;

    /// Solves A x = b, or A^H x = b. CG and GMRES start from `x`. `b` and `x` may be the same array.
    /// The matrix and the options are copied, as a preconditioner's script may change the originals.
    template <class Scalar>
    void solve(MatrixShare<Scalar> matrix, SolverOptions options, VectorView<Scalar> b, VectorSpan<Scalar> x,
               Orientation orientation = Orientation::plain);

    /// Without one, no matrix has a model and nobody hears of a long solve.
    void set_host(SolverHost host) { host_ = std::move(host); }

    ThreadPool& pool() const { return pool_; }
    const SolverStatistics& statistics() const { return statistics_; }

private:
    template <class Scalar>
    class Prepared;

    template <class Scalar>
    std::shared_ptr<Prepared<Scalar>> prepared_for(const MatrixShare<Scalar>& matrix, const SolverOptions& options,
                                                   const CommunicatorPtr& ranks);
    template <class Scalar>
    std::unique_ptr<FreeSolver<Scalar>> make_solver(const MatrixShare<Scalar>& matrix, Equations<Scalar>& equations,
                                                    const SolverOptions& options, bool of_team);
    template <class Scalar>
    std::unique_ptr<FreeSolver<Scalar>> make_plain_solver(const MatrixShare<Scalar>& matrix,
                                                          Equations<Scalar>& equations, const SolverOptions& options,
                                                          bool of_team);
    template <class Scalar>
    Backend<Scalar>& backend(bool of_team);

    ThreadPool& pool_;
    Cache& cache_;
    TeamBackend* team_backend_;
    SolverHost host_;
    SolverStatistics statistics_;
    LocalBackend<double> real_;
    LocalBackend<Complex> complex_;
};

} // namespace ritz
