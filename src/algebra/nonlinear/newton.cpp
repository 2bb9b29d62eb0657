#include "algebra/nonlinear/newton.hpp"

#include "algebra/vector_operations.hpp"
#include "base/error.hpp"

namespace ritz {
namespace {

/// Armijo's rule: a step must bring this fraction of the decrease that the Jacobian promises.
constexpr double sufficient_decrease = 1e-4;
constexpr double smallest_damping = 1.0 / 1024;
/// After a correction this small beside the solution, a residual that does not fall is rounding error.
constexpr double rounding_level = 1e-11;

template <class Scalar>
class NewtonIteration {
public:
    NewtonIteration(const NonlinearSystem<Scalar>& system, std::span<const Scalar> start, const NewtonOptions& options)
        : system_(system), options_(options), point_(start.begin(), start.end()), trial_(point_),
          residual_(start.size()), correction_(start.size()) {}

    std::vector<NewtonStep> run(std::span<Scalar> solution) {
        const double first = evaluate_trial();
        record(first, 1);
        if (!std::isfinite(first)) give_up("the residual is not finite at the starting point");
        const double target = options_.eps < 0 ? -options_.eps : options_.eps * first;
        // A residual may fall only because its largest rows are met, so the last correction must be small too.
        const double start_size = euclidean_norm<Scalar>(point_);
        const auto is_moving = [&] {
            const double size = std::max(start_size, euclidean_norm<Scalar>(point_));
            return options_.eps > 0 && euclidean_norm<Scalar>(correction_) > std::sqrt(options_.eps) * size;
        };
        while (history_.back().residual > target || (history_.back().residual > 0 && is_moving())) {
            const Progress progress = std::ssize(history_) > options_.iteration_limit ? Progress::out_of_steps : step();
            if (progress == Progress::moved) continue;
            if (progress == Progress::settled || history_.back().residual <= target) break;
            give_up(progress == Progress::stuck
                        ? "no fraction of its step lowers the residual"
                        : fmt::format("it reached the limit of {} steps", options_.iteration_limit));
        }
        std::copy(point_.begin(), point_.end(), solution.begin());
        return history_;
    }

private:
    enum class Progress { moved, settled, stuck, out_of_steps };

    Progress step() {
        try {
            system_.solve_linearised(point_, residual_, correction_);
        } catch (const Error& error) {
            give_up(error.what());
        }
        const double tolerance = std::max(options_.eps, rounding_level);
        const bool negligible = euclidean_norm<Scalar>(correction_) <= tolerance * euclidean_norm<Scalar>(point_);
        const double before = history_.back().residual;
        for (double damping = 1; damping >= smallest_damping; damping /= 2) {
            trial_ = point_;
            add_multiple<Scalar>(-damping, correction_, trial_);
            const double after = evaluate_trial();
            const bool decreased = after <= (1 - sufficient_decrease * damping) * before;
            if (!decreased && !(negligible && std::isfinite(after))) continue;
            point_.swap(trial_);
            record(after, damping);
            return negligible && (options_.eps >= 0 || !decreased) ? Progress::settled : Progress::moved;
        }
        return Progress::stuck;
    }

    double evaluate_trial() {
        system_.residual(trial_, residual_);
        return euclidean_norm<Scalar>(residual_);
    }

    void record(double residual, double damping) {
        history_.push_back({static_cast<int>(history_.size()), residual, damping});
        if (options_.observe) options_.observe(history_.back());
    }

    [[noreturn]] void give_up(const std::string& cause) const {
        std::string residuals;
        for (const NewtonStep& step : history_) residuals += fmt::format(" {:.3g}", step.residual);
        throw Error(fmt::format("Newton's method did not converge: {}; the residuals were{}", cause, residuals),
                    "start closer to the solution, for instance from that of an easier value of a parameter");
    }

    const NonlinearSystem<Scalar>& system_;
    const NewtonOptions& options_;
    std::vector<Scalar> point_;
    std::vector<Scalar> trial_;
    std::vector<Scalar> residual_;
    std::vector<Scalar> correction_;
    std::vector<NewtonStep> history_;
};

} // namespace

template <class Scalar>
std::vector<NewtonStep> solve_newton(const NonlinearSystem<Scalar>& system, VectorSpan<Scalar> x,
                                     const NewtonOptions& options) {
    const std::vector<Scalar> start(x.begin(), x.end());
    try {
        return NewtonIteration<Scalar>(system, start, options).run(x);
    } catch (...) {
        std::copy(start.begin(), start.end(), x.begin());
        throw;
    }
}

template std::vector<NewtonStep> solve_newton(const NonlinearSystem<double>&, VectorSpan<double>, const NewtonOptions&);
template std::vector<NewtonStep> solve_newton(const NonlinearSystem<Complex>&, VectorSpan<Complex>,
                                              const NewtonOptions&);

} // namespace ritz
