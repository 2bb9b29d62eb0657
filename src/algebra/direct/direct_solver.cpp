// Solves with factors, refines against the original equations, and factorises again with more care if that fails.
#include "algebra/backend.hpp"
#include "algebra/failures.hpp"
#include "algebra/system/symmetry.hpp"

#include <utility>

namespace ritz {
namespace {

/// Backward errors: below the first a solution is not refined, and above the second its factors are not trusted.
constexpr double good_enough = 1e-13;
constexpr double poor = 1e-10;

/// The matrix with a trace added to its diagonal, so that a pivot that would be zero is merely tiny.
/// The traces differ, or they could cancel in their turn.
template <class Scalar>
MatrixShare<Scalar> nudged(const MatrixShare<Scalar>& matrix, const FreeUnknowns& free) {
    constexpr double trace = 2e-15;
    std::vector<Scalar> traces(matrix.row_count());
    for_each_entry(*matrix.part(), [&](Index row, Index column, Scalar value) {
        if (free.contains(column)) traces[row] += trace * (1 + row % 3) * magnitude(value);
    });
    return matrix.with_part(linear_combination<Scalar>(1, *matrix.part(), 1, diagonal_matrix(std::move(traces))));
}

template <class Scalar>
class DirectSolver final : public FreeSolver<Scalar> {
public:
    DirectSolver(const MatrixShare<Scalar>& matrix, Equations<Scalar>& equations, Backend<Scalar>& backend,
                 const SolverOptions& options)
        : equations_(equations), backend_(backend) {
        Symmetry symmetry = Symmetry::none;
        const bool positive = options.method == SolverMethod::automatic && equations.has_positive_diagonal();
        if (positive) symmetry = symmetry_of(matrix, equations, Mirror::adjoint);
        // Cholesky's method chooses no pivots, so units are nothing to it.
        if (symmetry != Symmetry::none) factorise(matrix, Structure::perhaps_definite, options);
        always_checks_ = !equations.fields().are_known() || (factors_ && symmetry == Symmetry::likely);
        if (factors_) return;

        scaling_ = equations.scaling();
        if (!positive || is_complex<Scalar>) symmetry = symmetry_of(matrix, equations, Mirror::transpose);
        const bool symmetric = symmetry == Symmetry::certain && scaling_.rows == scaling_.columns;
        polish_ = factorise(scaled(scaling_, matrix), symmetric ? Structure::symmetric : Structure::general, options);
        met_zero_pivot_ = !factors_;
        if (met_zero_pivot_) factorise_nudged(matrix, options);
    }

    void solve(const LinearSystem<Scalar>& system, std::span<Scalar> x, const SolverOptions& options) override {
        if (!factors_) factorise_nudged(system.matrix, options);
        apply_factors(system.right_side, x, system.orientation);
        if (!is_check_due() || largest_magnitude<Scalar>(system.right_side) == 0) return;
        Accuracy accuracy = refine(system, x);
        // An overflow is for the caller to explain.
        if (!all_finite<Scalar>(x)) return;
        if (accuracy.backward_error > poor && !std::exchange(has_rescaled_, true)) {
            factorise_for(system, x, options);
            accuracy = solve_again(system, x, accuracy);
        }
        if (accuracy.unexplained > most_unexplained && !options.accepts_singular && !has_nudged_) {
            factorise_nudged(system.matrix, options);
            accuracy = solve_again(system, x, accuracy);
        }
        constexpr double most_unexplained_if_singular = 1e-6;
        if (met_zero_pivot_ && accuracy.unexplained > most_unexplained_if_singular && !options.accepts_singular)
            fail_singular();
        unexplained_ = accuracy.unexplained;
        warn_if_unexplained(accuracy.unexplained, options);
    }

    double bytes() const override { return factors_->bytes(); }
    ScaledFactors<Scalar> sound_factors() const override {
        return {has_nudged_ || has_rescaled_ ? nullptr : factors_, scaling_, unexplained_};
    }

private:
    struct Accuracy {
        double backward_error = 0;
        double unexplained = 0;
    };

    /// Gives whether the pattern was new.
    bool factorise(const MatrixShare<Scalar>& matrix, Structure structure, const SolverOptions& options) {
        factors_ = nullptr;
        Factors<Scalar> factors = backend_.factorise(matrix, equations_.free(), structure, options);
        factors_ = std::move(factors.factorisation);
        return factors.is_first;
    }

    /// Such factors serve only the systems that have a solution.
    void factorise_nudged(const MatrixShare<Scalar>& matrix, const SolverOptions& options) {
        has_nudged_ = always_checks_ = true;
        factorise(nudged(scaled(scaling_, matrix), equations_.free()), Structure::general, options);
        if (!factors_) fail_singular();
    }

    /// With the solution's own sizes as units, and each row divided by its terms, strict pivoting is stable row by
    /// row (Skeel, 1979).
    void factorise_for(const LinearSystem<Scalar>& system, std::span<const Scalar> x, SolverOptions options) {
        constexpr double least_share_of_field = 1e-8;
        const Fields& fields = equations_.fields();
        std::vector<double> sizes = fields.largest<Scalar>(x);
        // A field that is zero adds nothing to the terms.
        double smallest = largest_magnitude<double>(sizes);
        for (const double size : sizes) smallest = size > 0 ? std::min(smallest, size) : smallest;
        for (double& size : sizes) size = size > 0 ? size : least_share_of_field * smallest;
        Scaling scaling{{}, std::vector<double>(x.size())};
        for (const Index unknown : equations_.free().rows)
            scaling.columns[unknown] = magnitude(x[unknown]) + least_share_of_field * sizes[fields.of(unknown)];
        scaling.rows = system.matrix.term_sizes(scaling.columns, system.orientation);
        for (double& size : scaling.rows) size = std::isnormal(size) ? 1 / size : 1;
        if (system.orientation == Orientation::adjoint) scaling.rows.swap(scaling.columns);
        scaling_ = std::move(scaling);
        always_checks_ = true;
        options.pivoting = {options.pivoting.strategy, 0.5, 0.1};
        factorise(scaled(scaling_, system.matrix), Structure::general, options);
        if (!factors_) factorise_nudged(system.matrix, options);
    }

    void apply_factors(std::span<const Scalar> b, std::span<Scalar> x, Orientation orientation) {
        if (scaling_.is_neutral()) return factors_->solve(b, x, orientation);
        scratch_.assign(b.begin(), b.end());
        multiply_by<Scalar>(scaling_.of_equations(orientation), scratch_);
        factors_->solve(scratch_, x, orientation);
        multiply_by<Scalar>(scaling_.of_unknowns(orientation), x);
    }

    /// A check costs up to half a solve, so factors that rest on no guess and have passed the first ones get few more.
    bool is_check_due() {
        constexpr Integer period = 32;
        return checks_owed_ > 0 || always_checks_ || later_solves_++ % period == 2;
    }

    Accuracy measure(const LinearSystem<Scalar>& system, std::span<const Scalar> x, std::vector<Scalar>& residual) {
        Verdict<Scalar> verdict = equations_.judge(system, x, equations_.fields().template largest<Scalar>(x));
        residual = std::move(verdict.residual);
        Accuracy accuracy{verdict.backward_error, verdict.unexplained};
        if (!equations_.fields().are_known())
            accuracy.backward_error = std::max(
                accuracy.backward_error, equations_.componentwise_error(system, x, residual) / componentwise_allowance);
        return accuracy;
    }

    Accuracy refine(const LinearSystem<Scalar>& system, std::span<Scalar> x) {
        constexpr int most_steps = 6;
        constexpr int checks_after_a_poor_one = 18;
        std::vector<Scalar> residual;
        Accuracy accuracy = measure(system, x, residual);
        checks_owed_ = accuracy.backward_error <= good_enough ? std::max(checks_owed_ - 1, 0) : checks_after_a_poor_one;
        const bool polish = std::exchange(polish_, false);
        for (int step = 0; step < most_steps && accuracy.backward_error > (step == 0 && polish ? 0 : good_enough);
             ++step) {
            std::vector<Scalar> refined(x.size());
            apply_factors(residual, refined, system.orientation);
            add_multiple<Scalar>(1, x, refined);
            const Accuracy next = measure(system, refined, residual);
            if (!(next.backward_error < std::max(accuracy.backward_error, good_enough))) break;
            std::copy(refined.begin(), refined.end(), x.begin());
            if (std::exchange(accuracy, next).backward_error < 2 * next.backward_error && step > 0) break;
        }
        return accuracy;
    }

    /// Keeps the better of `x` and what the present factors give.
    Accuracy solve_again(const LinearSystem<Scalar>& system, std::span<Scalar> x, Accuracy earlier) {
        const auto fault = [](Accuracy accuracy) {
            return std::pair(accuracy.unexplained > most_unexplained, accuracy.backward_error);
        };
        std::vector<Scalar> other(x.size());
        apply_factors(system.right_side, other, system.orientation);
        const Accuracy later = refine(system, other);
        if (!(fault(later) < fault(earlier))) return earlier;
        std::copy(other.begin(), other.end(), x.begin());
        return later;
    }

    Equations<Scalar>& equations_;
    Backend<Scalar>& backend_;
    /// The factors are those of the matrix so scaled. They are null only after a factorisation has failed.
    Scaling scaling_;
    std::shared_ptr<Factorisation<Scalar>> factors_;
    std::vector<Scalar> scratch_;
    /// By the last solution that was checked.
    double unexplained_ = 0;
    bool met_zero_pivot_ = false;
    bool has_rescaled_ = false;
    bool has_nudged_ = false;
    bool always_checks_ = false;
    /// Beside an analysis a step of refinement costs nothing, and it wins digits if the matrix is ill-conditioned.
    bool polish_ = false;
    /// How many solves in a row must be accurate before they are only checked now and then.
    int checks_owed_ = 2;
    Integer later_solves_ = 0;
};

} // namespace

template <class Scalar>
std::unique_ptr<FreeSolver<Scalar>> prepare_direct(const MatrixShare<Scalar>& matrix, Equations<Scalar>& equations,
                                                   Backend<Scalar>& backend, const SolverOptions& options) {
    return std::make_unique<DirectSolver<Scalar>>(matrix, equations, backend, options);
}

template std::unique_ptr<FreeSolver<double>> prepare_direct(const MatrixShare<double>&, Equations<double>&,
                                                            Backend<double>&, const SolverOptions&);
template std::unique_ptr<FreeSolver<Complex>> prepare_direct(const MatrixShare<Complex>&, Equations<Complex>&,
                                                             Backend<Complex>&, const SolverOptions&);

} // namespace ritz
