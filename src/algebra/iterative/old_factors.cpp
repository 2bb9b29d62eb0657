// With M the old matrix, GMRES solves  M^-1 A d = M^-1 (b - A x)  for the correction d. The residual of that system is
// near the error itself, so with each field's size as its unit it tells how many digits every field has.
#include "algebra/iterative/old_factors.hpp"

namespace ritz {
namespace {

/// The root mean square of the error beside the fields' sizes, and the backward error, that direct solves reach.
constexpr double wanted_error = 1e-13;
constexpr double wanted_backward_error = 1e-13;

template <class Scalar>
class OldFactorsIteration {
public:
    using Vector = std::vector<Scalar>;

    OldFactorsIteration(const LinearSystem<Scalar>& system, Equations<Scalar>& equations,
                        const ScaledFactors<Scalar>& factors, double budget, ThreadPool& pool)
        : system_(system), equations_(equations), factors_(factors), budget_(budget), pool_(pool) {
        constexpr double vector_work = 0.1;
        const auto entries = static_cast<double>(system.matrix.part()->values.size());
        step_work_ = 1 + vector_work + entries * (sizeof(Scalar) + sizeof(Index)) / factors.factorisation->bytes();
    }

    OldFactorsOutcome run(std::span<Scalar> solution) {
        Vector x(solution.begin(), solution.end());
        Vector error = error_of(x);
        if (is_far_off(x, error)) {
            std::ranges::fill(x, Scalar{});
            error = error_of(x);
        }
        // A field may turn out smaller than it seemed, and then needs a second pass.
        for (const double tolerance : {wanted_error, 1e-2 * wanted_error}) {
            if (tolerance != wanted_error) error = error_of(x);
            if (!correct(x, error, tolerance)) break;
            const Verdict<Scalar> verdict = equations_.judge(system_, x, fields().template largest<Scalar>(x));
            if (verdict.unexplained > most_unexplained) break;
            if (!is_accurate(x, verdict)) continue;
            std::ranges::copy(x, solution.begin());
            return {true, work_};
        }
        return {false, work_};
    }

private:
    const Fields& fields() const { return equations_.fields(); }

    /// Overwrites `b`.
    void apply_factors(std::span<Scalar> b, std::span<Scalar> x) {
        multiply_by<Scalar>(factors_.scaling.of_equations(system_.orientation), b);
        factors_.factorisation->solve(b, x, system_.orientation);
        multiply_by<Scalar>(factors_.scaling.of_unknowns(system_.orientation), x);
        equations_.reduction().clear_held(x);
        work_ += step_work_;
    }

    /// What the factors would add to `x`.
    Vector error_of(const Vector& x) {
        Vector residual(x.size());
        system_.matrix.multiply(x, residual, pool_, system_.orientation);
        for (std::size_t row = 0; row < x.size(); ++row) residual[row] = system_.right_side[row] - residual[row];
        Vector error(x.size());
        apply_factors(residual, error);
        return error;
    }

    std::vector<double> sizes_after(Vector x, const Vector& correction) const {
        add_multiple<Scalar>(1, correction, x);
        return fields().template largest<Scalar>(x);
    }

    /// A start that is much larger than the solution would cost it digits, and hide its size.
    bool is_far_off(const Vector& x, const Vector& error) const {
        const std::vector<double> before = fields().template largest<Scalar>(x);
        const std::vector<double> after = sizes_after(x, error);
        for (int field = 0; field < fields().count(); ++field)
            if (before[field] > 4 * after[field]) return true;
        return false;
    }

    /// Overwrites `error`.
    bool correct(Vector& x, Vector& error, double tolerance) {
        if (!all_finite<Scalar>(error)) return false;
        std::vector<double> sizes = sizes_after(x, error);
        for (double& size : sizes) size = std::isnormal(size) ? size : 1;
        const std::vector<double> units = fields().spread(sizes, static_cast<Index>(x.size()));
        divide_by<Scalar>(units, error);
        const double start = euclidean_norm<Scalar>(error);
        const double goal = tolerance * std::sqrt(equations_.free().count());
        Vector correction = error;
        if (start > goal) {
            std::ranges::fill(correction, Scalar{});
            Vector direction(x.size());
            Vector image(x.size());
            KrylovSystem<Scalar> krylov{.b = error};
            krylov.apply = [&](std::span<const Scalar> from, std::span<Scalar> to) {
                if (largest_magnitude<Scalar>(from) == 0) return std::fill(to.begin(), to.end(), Scalar{});
                for (std::size_t i = 0; i < x.size(); ++i) direction[i] = units[i] * from[i];
                system_.matrix.multiply(direction, image, pool_, system_.orientation);
                apply_factors(image, to);
                divide_by<Scalar>(units, to);
            };
            krylov.is_hopeless = [&](Integer steps, double left) {
                return is_hopeless(steps, left / start, goal / start);
            };
            constexpr Integer most_steps = 100;
            if (gmres(krylov, correction, {-goal, most_steps, most_steps}).status == KrylovStatus::not_converged)
                return false;
        }
        multiply_by<Scalar>(units, correction);
        add_multiple<Scalar>(1, correction, x);
        return true;
    }

    /// From the mean rate so far. The first steps are the slowest, so they get the benefit of the doubt.
    bool is_hopeless(Integer steps, double reached, double goal) const {
        const auto taken = static_cast<double>(steps);
        const double needed = taken * std::log(goal / reached) / std::log(std::min(reached, 0.999));
        const double doubt = 1 + 4 / (taken * taken);
        return work_ > 2 * budget_ || (steps > 1 && needed * step_work_ > doubt * budget_);
    }

    /// Factors also get the tail of a decaying field right, and keep the free constant of a singular system moderate.
    bool is_accurate(const Vector& x, const Verdict<Scalar>& verdict) const {
        constexpr double always_explained = 1e-10;
        return verdict.backward_error <= wanted_backward_error &&
               verdict.unexplained <= std::max(always_explained, 100 * factors_.unexplained) &&
               equations_.componentwise_error(system_, x, verdict.residual) <=
                   componentwise_allowance * wanted_backward_error;
    }

    const LinearSystem<Scalar>& system_;
    Equations<Scalar>& equations_;
    const ScaledFactors<Scalar>& factors_;
    double budget_;
    ThreadPool& pool_;
    double step_work_ = 1;
    double work_ = 0;
};

} // namespace

template <class Scalar>
OldFactorsOutcome solve_with_old_factors(const LinearSystem<Scalar>& system, Equations<Scalar>& equations,
                                         const ScaledFactors<Scalar>& factors, std::span<Scalar> x, double budget,
                                         ThreadPool& pool) {
    return OldFactorsIteration<Scalar>(system, equations, factors, budget, pool).run(x);
}

template OldFactorsOutcome solve_with_old_factors(const LinearSystem<double>&, Equations<double>&,
                                                  const ScaledFactors<double>&, std::span<double>, double, ThreadPool&);
template OldFactorsOutcome solve_with_old_factors(const LinearSystem<Complex>&, Equations<Complex>&,
                                                  const ScaledFactors<Complex>&, std::span<Complex>, double,
                                                  ThreadPool&);

} // namespace ritz
