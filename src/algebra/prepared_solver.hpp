// A matrix with whatever was worked out in advance to solve systems with it: factors, or a preconditioner.
#pragma once

#include "algebra/direct/factorisation.hpp"
#include "algebra/linear_solver.hpp"

namespace ritz {

template <class Scalar>
class PreparedSolver {
public:
    virtual ~PreparedSolver() = default;
    /// `matrix` equals the one that it was prepared for. `b` and `x` do not overlap.
    virtual void solve(const SparseMatrix<Scalar>& matrix, const SolverOptions& options, std::span<const Scalar> b,
                       std::span<Scalar> x, Orientation orientation) = 0;
    virtual double bytes() const = 0;
};

/// Chooses between Cholesky's method and LU, and remembers the analyses of the last few patterns.
template <class Scalar>
class DirectSolvers {
public:
    DirectSolvers(ThreadPool& pool, SolverCache::Statistics& statistics) : pool_(pool), statistics_(statistics) {}

    std::unique_ptr<PreparedSolver<Scalar>> prepare(const SparseMatrix<Scalar>& matrix, const SolverOptions& options);

private:
    struct Structure {
        PatternPtr pattern;
        std::vector<Index> fixed;
        Pivoting pivoting;
        std::unique_ptr<Analysis<Scalar>> cholesky;
        std::unique_ptr<Analysis<Scalar>> lu;
        /// Cholesky's method failed on a matrix of this structure, so it is not tried on the next.
        bool indefinite = false;
    };

    Structure& structure_of(const PatternPtr& pattern, const std::vector<Index>& fixed, const Pivoting& pivoting);

    ThreadPool& pool_;
    SolverCache::Statistics& statistics_;
    /// The last used comes last.
    std::vector<Structure> structures_;
};

/// CG or GMRES.
template <class Scalar>
std::unique_ptr<PreparedSolver<Scalar>> prepare_iterative(const SparseMatrix<Scalar>& matrix,
                                                          const SolverOptions& options, ThreadPool& pool);

} // namespace ritz
