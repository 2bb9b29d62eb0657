#include "algebra/blas.hpp"
#include "algebra/krylov.hpp"
#include "algebra/multigrid.hpp"
#include "algebra/prepared_solver.hpp"
#include "algebra/products.hpp"

namespace ritz {
namespace {

VectorMap<Complex> multigrid_cycle(const SparseMatrix<Complex>&, const FreeUnknowns&) {
    throw Error("multigrid is for real matrices, and this one is complex", "leave out `multigrid=`");
}

VectorMap<double> multigrid_cycle(const SparseMatrix<double>& matrix, const FreeUnknowns& free) {
    const std::vector<double> pivots = diagonal(matrix);
    for (const Index row : free.rows)
        if (!(pivots[row] * pivots[free.rows.front()] > 0))
            throw Error(
                fmt::format("multigrid needs a diagonal of one sign, and row {} has {}", row, pivots[row]),
                "it suits diffusion and elasticity; leave out `multigrid=` for a mixed problem such as Stokes's");
    return load_blas_module<HypreModule>("hypre").make_cycle(matrix, free);
}

template <class Scalar>
class IterativeSolver final : public PreparedSolver<Scalar> {
public:
    IterativeSolver(const SparseMatrix<Scalar>& matrix, const SolverOptions& options, ThreadPool& pool)
        : pool_(pool), reduction_(matrix), inverse_diagonal_(diagonal(matrix)) {
        for (Scalar& entry : inverse_diagonal_) entry = entry == 0.0 ? 1.0 : 1.0 / entry;
        if (!options.multigrid || reduction_.free().count() == 0) return;
        cycle_ = multigrid_cycle(matrix, reduction_.free());
        symmetric_ = may_be_positive_definite(matrix, reduction_.free());
        cycle_bytes_ = 40.0 * static_cast<double>(matrix.values.size());
    }

    void solve(const SparseMatrix<Scalar>& matrix, const SolverOptions& options, std::span<const Scalar> b,
               std::span<Scalar> x, Orientation orientation) override {
        const KrylovSystem<Scalar> system{
            [&](std::span<const Scalar> from, std::span<Scalar> to) { multiply(matrix, from, to, pool_, orientation); },
            preconditioner(options, orientation), b, reduction_.fixed()};
        const bool use_cg = options.method == SolverMethod::cg || (options.method != SolverMethod::gmres && symmetric_);
        const Integer usual_limit = cycle_ ? 2000 : std::max<Integer>(2 * std::ssize(x), 1000);
        const KrylovLimits limits{use_cg && options.eps < 0 ? -options.eps * options.eps : options.eps,
                                  options.iteration_limit > 0 ? options.iteration_limit : usual_limit,
                                  options.krylov_dimension};
        reduction_.fix(b, x, orientation);
        const KrylovResult result = use_cg ? conjugate_gradients(system, x, limits) : gmres(system, x, limits);
        reduction_.fix(b, x, orientation);
        reduction_.complete(x, orientation);
        if (result.status != KrylovStatus::not_converged) return;

        const double excess = result.residual / result.threshold;
        const std::string message =
            fmt::format("{} did not converge: after {} iterations the residual is {:.2g} times what eps allows",
                        use_cg ? "CG" : "GMRES", result.iterations, use_cg ? std::sqrt(excess) : excess);
        const char* help = use_cg ? "CG needs a symmetric definite matrix; `solver=sparsesolver` takes any"
                                  : "`solver=sparsesolver` solves without iterating";
        if (!options.warn || !std::isfinite(result.residual)) throw Error(message, help);
        options.warn(message);
    }

    double bytes() const override { return cycle_bytes_ + 2.0 * sizeof(Scalar) * inverse_diagonal_.size(); }

private:
    VectorMap<Scalar> preconditioner(const SolverOptions& options, Orientation orientation) const {
        if (cycle_) return std::cref(cycle_);
        if constexpr (is_complex<Scalar>) {
            if (options.complex_preconditioner) return options.complex_preconditioner;
        } else {
            if (options.preconditioner) return options.preconditioner;
        }
        return [this, orientation](std::span<const Scalar> from, std::span<Scalar> to) {
            for (std::size_t i = 0; i < from.size(); ++i)
                to[i] = from[i] *
                        (orientation == Orientation::plain ? inverse_diagonal_[i] : conjugate(inverse_diagonal_[i]));
        };
    }

    ThreadPool& pool_;
    Reduction<Scalar> reduction_;
    std::vector<Scalar> inverse_diagonal_;
    VectorMap<Scalar> cycle_;
    double cycle_bytes_ = 0;
    bool symmetric_ = false;
};

} // namespace

template <class Scalar>
std::unique_ptr<PreparedSolver<Scalar>> prepare_iterative(const SparseMatrix<Scalar>& matrix,
                                                          const SolverOptions& options, ThreadPool& pool) {
    return std::make_unique<IterativeSolver<Scalar>>(matrix, options, pool);
}

template std::unique_ptr<PreparedSolver<double>> prepare_iterative(const SparseMatrix<double>&, const SolverOptions&,
                                                                   ThreadPool&);
template std::unique_ptr<PreparedSolver<Complex>> prepare_iterative(const SparseMatrix<Complex>&, const SolverOptions&,
                                                                    ThreadPool&);

} // namespace ritz
