#include "algebra/nonlinear/minimisation.hpp"

#include "algebra/vector_operations.hpp"
#include "base/error.hpp"

#include <deque>
#include <utility>

namespace ritz {
namespace {

using Vector = std::vector<double>;

double dot(std::span<const double> a, std::span<const double> b) {
    return inner_product<double>(a, b);
}

Vector along(std::span<const double> origin, double step, std::span<const double> direction) {
    Vector point(origin.begin(), origin.end());
    add_multiple<double>(step, direction, point);
    return point;
}

/// The steps between which a line search knows that the one it wants lies.
struct Bracket {
    double low = 0;
    double low_slope;
    double high = HUGE_VAL;
    /// Not a number if all that is known of `high` is that it goes too far.
    double high_slope = NAN;
    double earlier = 0;
    double earlier_slope = NAN;

    void add(double step, double slope) {
        if (slope < 0) {
            earlier = std::exchange(low, step);
            earlier_slope = std::exchange(low_slope, slope);
        } else {
            high = step;
            high_slope = slope;
        }
    }

    /// Where the secant of the slope is zero, kept away from the ends.
    double next() const {
        if (high == HUGE_VAL) {
            const double zero = low - low_slope * (low - earlier) / (low_slope - earlier_slope);
            return zero > low ? std::min(zero, 100 * low) : 4 * low;
        }
        const double fraction = low_slope / (low_slope - high_slope);
        const double least = low == 0 ? 1e-4 : 0.05;
        return low + (high - low) * (std::isfinite(high_slope) ? std::clamp(fraction, least, 0.95) : 0.25);
    }
};

/// Moves `x` to where the slope along `direction` is close to zero, leaves the gradient there, and returns the step.
double slide(const KrylovSystem<double>& system, std::span<double> x, std::span<const double> direction,
             std::span<double> gradient, double step) {
    constexpr int most_evaluations = 40;
    const double first_slope = system.product(gradient, direction);
    Bracket bracket{.low_slope = first_slope};
    for (int evaluation = 1;; ++evaluation) {
        system.apply(along(x, step, direction), gradient);
        const double slope = system.product(gradient, direction);
        if (std::abs(slope) <= -1e-3 * first_slope || evaluation == most_evaluations) break;
        bracket.add(step, slope);
        step = bracket.next();
    }
    add_multiple<double>(step, direction, x);
    return step;
}

struct Iterate {
    Vector point;
    double value = 0;
    Vector gradient;
};

/// A point along `direction` that meets Wolfe's conditions, or else the lowest that was seen.
Iterate search_line(const Objective& objective, const Iterate& start, std::span<const double> direction, double step,
                    Integer most_evaluations) {
    const double first_slope = dot(start.gradient, direction);
    const double rounding = 1e-14 * std::abs(start.value);
    Bracket bracket{.low_slope = first_slope};
    Iterate best = start;
    for (Integer evaluation = 0; evaluation < most_evaluations && step > bracket.low; ++evaluation) {
        Iterate trial{along(start.point, step, direction), 0, Vector(direction.size())};
        trial.value = objective.value(trial.point);
        double slope = NAN;
        if (trial.value <= start.value + 1e-4 * step * first_slope + rounding) {
            objective.gradient(trial.point, trial.gradient);
            slope = dot(trial.gradient, direction);
            if (std::abs(slope) <= -0.1 * first_slope) return trial;
            if (trial.value < best.value && std::isfinite(slope)) best = std::move(trial);
        }
        bracket.add(step, slope);
        step = bracket.next();
    }
    return best;
}

/// The inverse Hessian that the last steps imply.
class CurvatureMemory {
public:
    bool empty() const { return pairs_.empty(); }

    void learn(const Iterate& before, const Iterate& after) {
        constexpr std::size_t most_pairs = 50;
        Pair pair{along(after.point, -1, before.point), along(after.gradient, -1, before.gradient)};
        pair.curvature = dot(pair.step, pair.change);
        if (!(pair.curvature > 0)) return;
        if (pairs_.size() == most_pairs) pairs_.pop_front();
        pairs_.push_back(std::move(pair));
    }

    Vector times(Vector vector) const {
        if (empty()) return vector;
        Vector weights(pairs_.size());
        for (std::size_t i = pairs_.size(); i-- > 0;) {
            weights[i] = dot(pairs_[i].step, vector) / pairs_[i].curvature;
            add_multiple<double>(-weights[i], pairs_[i].change, vector);
        }
        const double scale = pairs_.back().curvature / dot(pairs_.back().change, pairs_.back().change);
        for (double& entry : vector) entry *= scale;
        for (std::size_t i = 0; i < pairs_.size(); ++i)
            add_multiple<double>(weights[i] - dot(pairs_[i].change, vector) / pairs_[i].curvature, pairs_[i].step,
                                 vector);
        return vector;
    }

private:
    struct Pair {
        Vector step;
        Vector change;
        double curvature = 0;
    };
    std::deque<Pair> pairs_;
};

} // namespace

KrylovResult nonlinear_conjugate_gradients(const KrylovSystem<double>& system, std::span<double> x,
                                           const KrylovLimits& limits) {
    Vector gradient(x.size());
    Vector preconditioned(x.size());
    const auto measure = [&] {
        preconditioned = gradient;
        if (system.precondition) system.precondition(gradient, preconditioned);
        return system.product(gradient, preconditioned);
    };
    system.apply(x, gradient);
    KrylovResult result{.residual = measure()};
    result.threshold = limits.eps < 0 ? -limits.eps : limits.eps * limits.eps * result.residual;
    if (result.residual <= result.threshold) result.status = KrylovStatus::solved_at_start;
    Vector direction(x.size());
    double memory = 0;
    double step = 1;
    while (result.status == KrylovStatus::not_converged && result.iterations < limits.iterations &&
           std::isfinite(result.residual)) {
        if (memory * system.product(gradient, direction) >= result.residual) memory = 0;
        for (std::size_t i = 0; i < x.size(); ++i) direction[i] = memory * direction[i] - preconditioned[i];
        step = slide(system, x, direction, gradient, step);
        const double overlap = system.product(gradient, preconditioned);
        const double previous = std::exchange(result.residual, measure());
        memory = std::max(0.0, (result.residual - overlap) / previous);
        ++result.iterations;
        if (result.residual <= result.threshold || (system.stop && system.stop(result.iterations, x, gradient)))
            result.status = KrylovStatus::converged;
    }
    return result;
}

bool descend(const Objective& objective, std::span<double> x, const DescentLimits& limits) {
    Iterate current{{x.begin(), x.end()}, objective.value(x), Vector(x.size())};
    objective.gradient(current.point, current.gradient);
    if (!std::isfinite(current.value) || !all_finite<double>(current.gradient))
        fail("the cost or its gradient is not finite at the starting point");
    const auto converged = [&] { return euclidean_norm<double>(current.gradient) <= limits.eps; };
    const Vector zero(x.size());
    CurvatureMemory memory;
    for (Integer iteration = 0; iteration < limits.iterations && !converged(); ++iteration) {
        const Vector downhill = along(zero, -1, current.gradient);
        Vector direction = memory.times(downhill);
        if (objective.solve_hessian) objective.solve_hessian(current.point, downhill, direction);
        if (!(dot(direction, downhill) > 0)) direction = downhill;
        const bool scaled = objective.solve_hessian || !memory.empty();
        const double step = scaled ? 1 : std::min(1.0, 1 / euclidean_norm<double>(direction));
        Iterate next = search_line(objective, current, direction, step, std::max<Integer>(limits.line_evaluations, 1));
        if (next.point == current.point) break;
        if (!objective.solve_hessian) memory.learn(current, next);
        current = std::move(next);
    }
    std::copy(current.point.begin(), current.point.end(), x.begin());
    return converged();
}

} // namespace ritz
