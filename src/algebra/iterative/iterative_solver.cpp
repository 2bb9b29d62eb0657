// Runs a Krylov method until the true residual of every field is small beside what drives that field.
//
// The method's own measure is one norm, which a penalty or a large field can fill. So when it stops, the residual is
// computed afresh; the fields that are good enough are cleared from it, and the method solves for the rest.
#include "algebra/backend.hpp"
#include "algebra/failures.hpp"

#include <utility>

namespace ritz {
namespace {

/// Beside the terms of its row, a residual this small is rounding.
constexpr double rounding = 1e-15;

template <class Scalar>
struct Remainder {
    std::vector<Scalar> residual;
    /// For each field, its residual beside what eps allows.
    std::vector<double> excesses;
    double unexplained = 0;
    double drowned = 0;

    double excess() const { return largest_magnitude<double>(excesses); }
};

/// A method that was on its way to the solution gives a warning, and one that `diverged` an Error.
void report_shortfall(SolverMethod method, Integer iterations, double excess, bool diverged,
                      const SolverOptions& options) {
    const bool by_cg = method == SolverMethod::cg;
    const char* name = by_cg ? "CG" : method == SolverMethod::gmres ? "GMRES" : "PETSc's solver";
    if (!std::isfinite(excess))
        throw NumericalFailure(
            fmt::format("{} met a value that is not finite after {} iterations", name, iterations),
            "the matrix may be singular, the right side huge, or the function of `precon=` at fault");
    const std::string message =
        fmt::format("{} did not converge: after {} iterations the residual is {:.2g} times what eps allows", name,
                    iterations, excess);
    if (options.warn && !diverged) return options.warn(message);
    throw NumericalFailure(
        message, by_cg ? "CG needs a symmetric definite matrix; `solver=sparsesolver` takes any"
                       : "a boundary condition may be missing; `solver=sparsesolver` solves without iterating");
}

template <class Scalar>
class IterativeSolver final : public FreeSolver<Scalar> {
public:
    IterativeSolver(Equations<Scalar>& equations, std::unique_ptr<Iteration<Scalar>> iteration)
        : equations_(equations), iteration_(std::move(iteration)) {}

    void solve(const LinearSystem<Scalar>& system, std::span<Scalar> x, const SolverOptions& options) override {
        constexpr int most_passes = 40;
        const Integer usual_limit = options.multigrid ? 2000 : std::max<Integer>(2 * std::ssize(x), 1000);
        const Integer limit = options.iteration_limit > 0 ? options.iteration_limit : usual_limit;
        KrylovResult pass = run(system, x, {options.eps, limit, options.krylov_dimension}, options);
        Integer iterations = pass.iterations;
        double threshold = pass.threshold;
        Remainder<Scalar> left = assess(system, x, options.eps);
        const auto is_met = [&] {
            if (options.eps < 0) return pass.status == KrylovStatus::solved_at_start || left.excess() <= 1;
            return left.excess() <= 1 || (pass.status != KrylovStatus::not_converged && is_homogeneous(system));
        };
        for (int count = 1, stalls = 0; !is_met() && pass.status != KrylovStatus::not_converged; ++count) {
            if (count == most_passes || stalls == 3 || !std::isfinite(left.excess())) break;
            const double eps = options.eps < 0 ? options.eps : std::max(0.3 / left.excess(), 1e-12);
            // Clearing spoils the balance that a singular system needs, so it waits until fields are far apart.
            constexpr double far_apart = 100;
            if (options.eps < 0 || stalls > 0 || left.excess() > far_apart) clear_settled_fields(left);
            std::vector<Scalar> correction(x.size());
            pass = run({system.matrix, system.orientation, left.residual}, correction,
                       {eps, limit - iterations, options.krylov_dimension}, options);
            add_multiple<Scalar>(1, correction, x);
            iterations += pass.iterations;
            if (pass.threshold > 0) threshold = std::min(threshold, pass.threshold);
            const Remainder<Scalar> before = std::exchange(left, assess(system, x, options.eps));
            stalls = has_progressed(before, left) ? 0 : stalls + 1;
        }
        if (options.iteration_count) *options.iteration_count = iterations;
        if (iteration_->method() == SolverMethod::cg && options.variable_eps && options.eps > 0 && threshold > 0)
            *options.variable_eps = threshold;
        const bool stopped_short = pass.status == KrylovStatus::not_converged;
        if (is_met() && !(stopped_short && left.drowned > most_unexplained))
            return warn_if_unexplained(left.drowned, options);
        const double excess = options.eps < 0 || left.excess() <= 1 ? pass.residual / pass.threshold : left.excess();
        // A script that asks for a few iterations takes what they give.
        const bool diverged = left.unexplained > 1 && options.iteration_limit <= 0;
        report_shortfall(iteration_->method(), iterations, excess, diverged, options);
    }

    double bytes() const override { return iteration_->bytes(); }

private:
    /// Nothing then drives any field, and the method's own measure is all there is.
    static bool is_homogeneous(const LinearSystem<Scalar>& system) {
        return largest_magnitude<Scalar>(system.right_side) == 0;
    }

    /// Brings the right side near 1 first, as the methods square it.
    KrylovResult run(const LinearSystem<Scalar>& system, std::span<Scalar> x, const KrylovLimits& limits,
                     const SolverOptions& options) {
        const double size = largest_magnitude<Scalar>(system.right_side);
        if (limits.eps < 0 || !std::isnormal(size)) return iteration_->run(system, x, limits, options);
        const double unit = std::exp2(std::ilogb(size));
        std::vector<Scalar> right_side(system.right_side.begin(), system.right_side.end());
        std::vector<Scalar> solution(x.begin(), x.end());
        for (std::vector<Scalar>* vector : {&right_side, &solution})
            for (Scalar& entry : *vector) entry /= unit;
        // A start that is far off has no digits to lend.
        constexpr double farthest_start = 1e100;
        if (largest_magnitude<Scalar>(solution) > farthest_start) std::ranges::fill(solution, Scalar{});
        KrylovResult result =
            iteration_->run({system.matrix, system.orientation, right_side}, solution, limits, options);
        std::transform(solution.begin(), solution.end(), x.begin(), [unit](Scalar entry) { return entry * unit; });
        result.residual *= unit;
        result.threshold *= unit;
        return result;
    }

    /// Compares, field by field, the root mean squares of the residual and of the drive, each row beside its terms.
    Remainder<Scalar> assess(const LinearSystem<Scalar>& system, std::span<const Scalar> x, double eps) {
        const Fields& fields = equations_.fields();
        const std::vector<double> sizes = equations_.sizes_to_iterate_by(system, x);
        Verdict<Scalar> verdict = equations_.judge(system, x, sizes);
        if (!std::isfinite(verdict.backward_error)) return {{}, {HUGE_VAL}, HUGE_VAL};
        const std::vector<double> drives = eps > 0 ? equations_.drive(system, x, sizes) : std::vector<double>(x.size());
        const auto share = [&](double size, Index row) { return size > 0 ? size / verdict.terms[row] : 0; };
        std::vector<double> counts(fields.count());
        std::vector<double> errors(fields.count());
        std::vector<double> allowed(fields.count());
        for (const Index row : equations_.free().rows) {
            ++counts[fields.of(row)];
            errors[fields.of(row)] += std::pow(share(magnitude(verdict.residual[row]), row), 2);
            allowed[fields.of(row)] += std::pow(share(drives[row], row), 2);
        }
        for (int field = 0; field < fields.count(); ++field) {
            const double count = std::max(counts[field], 1.0);
            allowed[field] = std::max(eps * std::sqrt(allowed[field] / count), rounding);
            errors[field] = std::sqrt(errors[field] / count) / allowed[field];
        }

        return {std::move(verdict.residual), std::move(errors), verdict.unexplained, verdict.drowned};
    }

    void clear_settled_fields(Remainder<Scalar>& left) const {
        for (const Index row : equations_.free().rows)
            if (left.excesses[equations_.fields().of(row)] <= 1) left.residual[row] = 0;
    }

    static bool has_progressed(const Remainder<Scalar>& before, const Remainder<Scalar>& after) {
        for (std::size_t field = 0; field < std::min(before.excesses.size(), after.excesses.size()); ++field)
            if (before.excesses[field] > 1 && after.excesses[field] < 0.9 * before.excesses[field]) return true;
        return false;
    }

    Equations<Scalar>& equations_;
    std::unique_ptr<Iteration<Scalar>> iteration_;
};

} // namespace

template <class Scalar>
std::unique_ptr<FreeSolver<Scalar>> follow_stop_test(Equations<Scalar>& equations,
                                                     std::unique_ptr<Iteration<Scalar>> iteration) {
    return std::make_unique<IterativeSolver<Scalar>>(equations, std::move(iteration));
}

template std::unique_ptr<FreeSolver<double>> follow_stop_test(Equations<double>&, std::unique_ptr<Iteration<double>>);
template std::unique_ptr<FreeSolver<Complex>> follow_stop_test(Equations<Complex>&,
                                                               std::unique_ptr<Iteration<Complex>>);

} // namespace ritz
