#include "algebra/iterative/local_iteration.hpp"

#include "algebra/dense/blas.hpp"
#include "algebra/multigrid/hypre_module.hpp"
#include "algebra/system/symmetry.hpp"

namespace ritz {
namespace {

VectorMap<Complex> multigrid_cycle(const SparseMatrix<Complex>&, const FreeUnknowns&, const Scaling&) {
    throw Error("multigrid is for real matrices, and this one is complex", "leave out `multigrid=`");
}

VectorMap<double> multigrid_cycle(const SparseMatrix<double>& matrix, const FreeUnknowns& free,
                                  const Scaling& scaling) {
    const std::vector<double> pivots = diagonal(matrix);
    for (const Index row : free.rows)
        if (pivots[row] == 0 || std::signbit(pivots[row]) != std::signbit(pivots[free.rows.front()]))
            throw Error(
                fmt::format("multigrid needs a diagonal of one sign, and row {} has {}", row, pivots[row]),
                "it suits diffusion and elasticity; leave out `multigrid=` for a mixed problem such as Stokes's");
    return load_blas_module<HypreModule>("hypre").make_cycle(matrix, free, scaling);
}

/// The Krylov method sees R A C, and vectors in those units.
template <class Scalar>
class LocalIteration final : public Iteration<Scalar> {
public:
    LocalIteration(const MatrixShare<Scalar>& matrix, const Equations<Scalar>& equations, const SolverOptions& options,
                   ThreadPool& pool)
        : pool_(pool), method_(krylov_method_for(matrix, equations, options)), held_(equations.reduction().held()),
          scaling_(scaling_for(method_, equations, options)) {
        constexpr double multigrid_bytes_per_entry = 40;
        if (options.multigrid) {
            cycle_ = multigrid_cycle(*matrix.part(), equations.free(), scaling_);
            bytes_ = multigrid_bytes_per_entry * static_cast<double>(matrix.part()->values.size());
        } else {
            invert_diagonal(*matrix.part(), equations);
            bytes_ = static_cast<double>(inverse_diagonal_.size() * sizeof(Scalar));
        }
    }

    KrylovResult run(const LinearSystem<Scalar>& system, std::span<Scalar> x, const KrylovLimits& limits,
                     const SolverOptions& options) override {
        const std::span<const double> rows = scaling_.of_equations(system.orientation);
        const std::span<const double> units = scaling_.of_unknowns(system.orientation);
        std::vector<Scalar> scratch;
        const auto apply = [&](std::span<const Scalar> from, std::span<Scalar> to) {
            if (scaling_.is_neutral()) return system.matrix.multiply(from, to, pool_, system.orientation);
            scratch.assign(from.begin(), from.end());
            multiply_by<Scalar>(units, scratch);
            system.matrix.multiply(scratch, to, pool_, system.orientation);
            multiply_by<Scalar>(rows, to);
        };
        std::vector<Scalar> b(system.right_side.begin(), system.right_side.end());
        multiply_by<Scalar>(rows, b);
        divide_by<Scalar>(units, x);
        const KrylovSystem<Scalar> balanced{apply, preconditioner(options, system.orientation), b, held_};
        const KrylovResult result =
            method_ == SolverMethod::cg ? run_cg(balanced, x, limits) : gmres(balanced, x, limits);
        multiply_by<Scalar>(units, x);
        return result;
    }

    SolverMethod method() const override { return method_; }
    double bytes() const override { return bytes_; }

private:
    static KrylovResult run_cg(const KrylovSystem<Scalar>& system, std::span<Scalar> x, KrylovLimits limits) {
        if (limits.eps < 0) limits.eps *= -limits.eps;
        KrylovResult result = conjugate_gradients(system, x, limits);
        result.residual = std::sqrt(result.residual);
        result.threshold = std::sqrt(result.threshold);
        return result;
    }

    /// A diagonal entry that is next to nothing in its row would make that row all that the method sees.
    void invert_diagonal(const SparseMatrix<Scalar>& matrix, const Equations<Scalar>& equations) {
        constexpr double weak = 1e-3;
        const FreeUnknowns& free = equations.free();
        const auto factor = [&](const std::vector<double>& factors, Index index) {
            return factors.empty() ? 1 : factors[index];
        };
        inverse_diagonal_.resize(matrix.row_count());
        for (const Index row : free.rows) {
            Scalar pivot = 0;
            double size = 0;
            for_each_in_row(matrix, row, [&](Index column, Scalar value) {
                value *= factor(scaling_.rows, row) * factor(scaling_.columns, column);
                if (column == row) pivot = value;
                if (free.contains(column)) size += magnitude(value);
            });
            const bool usable = method_ == SolverMethod::cg ? pivot != 0.0 : magnitude(pivot) > weak * size;
            inverse_diagonal_[row] = 1.0 / (usable ? pivot : size > 0 ? size : 1.0);
        }
    }

    VectorMap<Scalar> preconditioner(const SolverOptions& options, Orientation orientation) const {
        if (cycle_) return std::cref(cycle_);
        if (const VectorMap<Scalar>& given = options.preconditioner_for<Scalar>())
            return [this, &given, orientation](std::span<const Scalar> from, std::span<Scalar> to) {
                std::vector<Scalar> residual(from.begin(), from.end());
                divide_by<Scalar>(scaling_.of_equations(orientation), residual);
                given(residual, to);
                divide_by<Scalar>(scaling_.of_unknowns(orientation), to);
            };
        if (options.has_preconditioner() && options.warn)
            options.warn(fmt::format("`precon=` is not used: this matrix needs a function of `{}[int]`",
                                     is_complex<Scalar> ? "complex" : "real"));
        return [this, plain = orientation == Orientation::plain](std::span<const Scalar> from, std::span<Scalar> to) {
            for (std::size_t i = 0; i < from.size(); ++i)
                to[i] = from[i] * (plain ? inverse_diagonal_[i] : conjugate(inverse_diagonal_[i]));
        };
    }

    ThreadPool& pool_;
    SolverMethod method_;
    std::vector<Index> held_;
    Scaling scaling_;
    std::vector<Scalar> inverse_diagonal_;
    VectorMap<Scalar> cycle_;
    double bytes_ = 0;
};

} // namespace

template <class Scalar>
SolverMethod krylov_method_for(const MatrixShare<Scalar>& matrix, const Equations<Scalar>& equations,
                               const SolverOptions& options) {
    if (options.method == SolverMethod::cg || options.method == SolverMethod::gmres) return options.method;
    const bool definite =
        equations.has_positive_diagonal() && symmetry_of(matrix, equations, Mirror::adjoint) != Symmetry::none;
    return definite ? SolverMethod::cg : SolverMethod::gmres;
}

template <class Scalar>
std::unique_ptr<Iteration<Scalar>> prepare_local_iteration(const MatrixShare<Scalar>& matrix,
                                                           const Equations<Scalar>& equations,
                                                           const SolverOptions& options, ThreadPool& pool) {
    return std::make_unique<LocalIteration<Scalar>>(matrix, equations, options, pool);
}

#define RITZ_INSTANTIATE(Scalar)                                                                                       \
    template SolverMethod krylov_method_for(const MatrixShare<Scalar>&, const Equations<Scalar>&,                      \
                                            const SolverOptions&);                                                     \
    template std::unique_ptr<Iteration<Scalar>> prepare_local_iteration(                                               \
        const MatrixShare<Scalar>&, const Equations<Scalar>&, const SolverOptions&, ThreadPool&);
RITZ_INSTANTIATE(double)
RITZ_INSTANTIATE(Complex)

} // namespace ritz
