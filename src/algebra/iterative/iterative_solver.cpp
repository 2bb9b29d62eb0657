#include "algebra/dense/blas.hpp"
#include "algebra/iterative/krylov.hpp"
#include "algebra/multigrid/multigrid.hpp"
#include "algebra/prepared_solver.hpp"
#include "algebra/sparse/products.hpp"
#include "algebra/vector_operations.hpp"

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

/// A method that was on its way to the solution gives a warning, and one that `diverged` an Error.
void report_shortfall(bool by_cg, const KrylovResult& result, bool diverged, const SolverOptions& options) {
    const char* method = by_cg ? "CG" : "GMRES";
    if (!std::isfinite(result.residual))
        throw Error(fmt::format("{} met a value that is not finite after {} iterations", method, result.iterations),
                    "the matrix may be singular, the right side huge, or the function of `precon=` at fault");
    const double excess = result.residual / result.threshold;
    const std::string message =
        fmt::format("{} did not converge: after {} iterations the residual is {:.2g} times what eps allows", method,
                    result.iterations, by_cg ? std::sqrt(excess) : excess);
    if (options.warn && !diverged) return options.warn(message);
    throw Error(message, by_cg ? "CG needs a symmetric definite matrix; `solver=sparsesolver` takes any"
                               : "a boundary condition may be missing; `solver=sparsesolver` solves without iterating");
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
        constexpr double bytes_per_entry = 40;
        cycle_bytes_ = bytes_per_entry * static_cast<double>(matrix.values.size());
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
        relax_dominated_rows(system, x, orientation);
        const KrylovResult result = use_cg ? conjugate_gradients(system, x, limits) : gmres(system, x, limits);
        if (options.iteration_count) *options.iteration_count = result.iterations;
        if (use_cg && options.variable_eps && options.eps > 0 && result.threshold > 0)
            *options.variable_eps = std::sqrt(result.threshold);

        const bool converged = result.status != KrylovStatus::not_converged;
        const double left = unexplained(system, x, orientation, converged);
        reduction_.complete(x, orientation);
        // A script that asks for a few iterations takes what they give.
        if (!converged) return report_shortfall(use_cg, result, left > 1 && options.iteration_limit <= 0, options);
        check_solution(left, false, options);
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
        if ((options.preconditioner || options.complex_preconditioner) && options.warn)
            options.warn(fmt::format("`precon=` is not used: this matrix needs a function of `{}[int]`",
                                     is_complex<Scalar> ? "complex" : "real"));
        return [this, orientation](std::span<const Scalar> from, std::span<Scalar> to) {
            for (std::size_t i = 0; i < from.size(); ++i) to[i] = from[i] * inverse_pivot(i, orientation);
        };
    }

    Scalar inverse_pivot(std::size_t row, Orientation orientation) const {
        return orientation == Orientation::plain ? inverse_diagonal_[row] : conjugate(inverse_diagonal_[row]);
    }

    /// A first residual that holds a penalty would make any later one look small. A step of Jacobi's removes it.
    void relax_dominated_rows(const KrylovSystem<Scalar>& system, std::span<Scalar> x, Orientation orientation) const {
        if (reduction_.dominated().empty()) return;
        std::vector<Scalar> image(x.size());
        system.apply(x, image);
        for (const Index row : reduction_.dominated())
            x[row] += (system.b[row] - image[row]) * inverse_pivot(row, orientation);
    }

    /// The methods update their residual step by step, and a solution that has grown without bound misleads them.
    /// This gives the true one beside the right side, or zero if there is no sign of that.
    double unexplained(const KrylovSystem<Scalar>& system, std::span<const Scalar> x, Orientation orientation,
                       bool converged) const {
        std::vector<Scalar> right_side(system.b.begin(), system.b.end());
        reduction_.move_to_right_side(x, right_side, orientation);
        double largest_term = 0;
        double largest_right_side = 0;
        for (const Index row : reduction_.free().rows) {
            largest_term = std::max(largest_term, magnitude(x[row]) / magnitude(inverse_diagonal_[row]));
            largest_right_side = std::max(largest_right_side, magnitude(right_side[row]));
        }
        if (largest_right_side == 0 || (converged && !drowns_right_side(largest_term, largest_right_side))) return 0;
        std::vector<Scalar> image(x.size());
        system.apply(x, image);
        double largest_residual = 0;
        for (const Index row : reduction_.free().rows)
            largest_residual = std::max(largest_residual, magnitude(system.b[row] - image[row]));
        return largest_residual / largest_right_side;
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
