// Solves sparse linear systems, and keeps factorisations for as long as they may serve again.
#pragma once

#include "algebra/solver_options.hpp"
#include "algebra/sparse/sparse_matrix.hpp"
#include "base/thread_pool.hpp"

namespace ritz {

template <class Scalar>
using MatrixPtr = std::shared_ptr<const SparseMatrix<Scalar>>;

/// Solvers that take the place of this folder's, as PETSc's do for a team of ranks. Sizes have been checked, and
/// `b` and `x` do not overlap.
class OtherSolvers {
public:
    virtual ~OtherSolvers() = default;
    virtual bool serves(const SolverOptions& options) const = 0;
    virtual void solve(const MatrixPtr<double>& matrix, const SolverOptions& options, std::span<const double> b,
                       std::span<double> x, Orientation orientation) = 0;
    virtual void solve(const MatrixPtr<Complex>& matrix, const SolverOptions& options, std::span<const Complex> b,
                       std::span<Complex> x, Orientation orientation) = 0;
};

/// Reuse is decided from the data: an equal pattern keeps the symbolic factorisation, and equal values the numeric
/// one. The cache holds a reference to each matrix that it has factorised, so whoever changes a matrix must copy it
/// first if it is shared. A factorisation lives as long as someone else holds its matrix; a few outlive that.
class SolverCache {
public:
    explicit SolverCache(ThreadPool& pool, std::unique_ptr<OtherSolvers> others = nullptr);
    SolverCache(const SolverCache&) = delete;
    SolverCache& operator=(const SolverCache&) = delete;
    ~SolverCache();

    /// Solves A x = b, or A^H x = b. CG and GMRES start from `x`. `b` and `x` may be the same array.
    /// A singular matrix gives an Error that says "singular".
    void solve(const MatrixPtr<double>& matrix, const SolverOptions& options, VectorView<double> b,
               VectorSpan<double> x, Orientation orientation = Orientation::plain);
    void solve(const MatrixPtr<Complex>& matrix, const SolverOptions& options, VectorView<Complex> b,
               VectorSpan<Complex> x, Orientation orientation = Orientation::plain);

    struct Statistics {
        Integer analyses = 0;
        Integer factorisations = 0;
        Integer solves = 0;
        double factorisation_seconds = 0;
        double solve_seconds = 0;
    };
    const Statistics& statistics() const { return statistics_; }

private:
    template <class Scalar>
    class Store;
    Statistics statistics_;
    std::unique_ptr<OtherSolvers> others_;
    std::unique_ptr<Store<double>> real_;
    std::unique_ptr<Store<Complex>> complex_;
};

} // namespace ritz
