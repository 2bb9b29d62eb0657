#include "algebra/nonlinear/newton.hpp"

#include "algebra/failures.hpp"
#include "algebra/system/fields.hpp"
#include "algebra/system/reduction.hpp"

namespace ritz {
namespace {

using Vector = std::vector<double>;

/// Armijo's rule: a step must bring this fraction of the decrease that the Jacobian promises.
constexpr double sufficient_decrease = 1e-4;
constexpr double smallest_damping = 1.0 / 1024;
/// After a correction this small beside its field, a residual that does not fall is rounding error.
constexpr double negligible_correction = 1e-11;
/// Residuals beside the terms of their rows: of rounding alone, and of a point that all but solves the equations.
constexpr double rounding = 1e-14;
constexpr double nearly_solved = 1e-10;
/// The factors by which an iterative solver must reduce the residual of a step's system.
constexpr double loosest_forcing = 1e-2;
constexpr double tightest_forcing = 1e-8;
constexpr double estimating_reduction = 0.05;

double safe_norm(const Vector& vector) {
    const double size = largest_magnitude<double>(vector);
    if (!all_finite<double>(vector)) return euclidean_norm<double>(vector);
    double sum = 0;
    for (const double entry : vector) sum += entry == 0 ? 0 : (entry / size) * (entry / size);
    return size * std::sqrt(sum);
}

double median(Vector values) {
    if (values.empty()) return 0;
    std::ranges::nth_element(values, values.begin() + std::ssize(values) / 2);
    return values[values.size() / 2];
}

/// What one step measures with: the fields of its Jacobian, and the size of each row's terms along the step.
class Yardstick {
public:
    Yardstick(const MatrixShare<double>& jacobian, const Vector& point, const Vector& correction)
        : fields(jacobian.origin()), ignored_(fields.count()) {
        Vector sizes(point.size());
        for (std::size_t i = 0; i < point.size(); ++i)
            sizes[i] = std::max(std::abs(point[i]), std::abs(point[i] - correction[i]));
        terms_ = jacobian.term_sizes(fields.spread(fields.largest<double>(sizes), jacobian.row_count()));
        raise_cancelled_terms(RowSummary(jacobian).diagonal);
    }

    /// For each field, the largest residual beside its row's terms.
    Vector errors(const Vector& residual) const {
        Vector shares(residual.size());
        for (std::size_t row = 0; row < shares.size(); ++row) shares[row] = residual[row] / terms_[row];
        return fields.largest<double>(shares);
    }
    double error(const Vector& residual) const { return largest_magnitude<double>(errors(residual)); }

    /// What the line search lowers.
    double merit(const Vector& residual) const {
        if (!all_finite<double>(residual)) return HUGE_VAL;
        double sum = 0;
        for (Index row = 0; row < std::ssize(residual); ++row)
            if (terms_[row] > 0 && !ignored_[fields.of(row)]) sum += std::pow(residual[row] / terms_[row], 2);
        return std::sqrt(sum);
    }

    /// A field may be at rest until the others move, as a temperature is that friction raises. The Jacobian then knows
    /// nothing of its size. This leaves such fields out of the merit, and gives whether there are any.
    bool ignore_waking_fields(const Vector& residual_after_shortest_step) {
        const Vector excess = errors(residual_after_shortest_step);
        for (int field = 0; field < fields.count(); ++field) ignored_[field] = excess[field] > 1;
        return std::ranges::count(ignored_, true) % fields.count() != 0;
    }

    Vector without_rounding(Vector residual) const {
        for (std::size_t row = 0; row < residual.size(); ++row)
            if (std::abs(residual[row]) <= rounding * terms_[row]) residual[row] = 0;
        return residual;
    }

    /// The largest of the fields' changes, each beside its own size at `point`.
    double relative_size(const Vector& change, const Vector& point) const {
        Vector ratios = fields.largest<double>(change);
        const Vector sizes = fields.largest<double>(point);
        for (int field = 0; field < fields.count(); ++field) ratios[field] /= sizes[field];
        return largest_magnitude<double>(ratios);
    }

    const Fields fields;

private:
    /// The terms of a row may cancel in the Jacobian, as a pressure's do at a vertex, and still leave their rounding in
    /// the residual. So a row has at least what is usual in its field, both as it stands and beside its diagonal.
    void raise_cancelled_terms(const Vector& diagonal) {
        std::vector<Vector> sizes(fields.count());
        std::vector<Vector> ratios(fields.count());
        for (Index row = 0; row < std::ssize(terms_); ++row) {
            sizes[fields.of(row)].push_back(terms_[row]);
            if (diagonal[row] != 0) ratios[fields.of(row)].push_back(terms_[row] / std::abs(diagonal[row]));
        }
        Vector usual_sizes;
        Vector usual_ratios;
        std::ranges::transform(sizes, std::back_inserter(usual_sizes), median);
        std::ranges::transform(ratios, std::back_inserter(usual_ratios), median);
        for (Index row = 0; row < std::ssize(terms_); ++row) {
            const int field = fields.of(row);
            terms_[row] =
                std::max(terms_[row], std::min(usual_sizes[field], std::abs(diagonal[row]) * usual_ratios[field]));
        }
    }

    Vector terms_;
    std::vector<bool> ignored_;
};

class NewtonIteration {
public:
    NewtonIteration(const NonlinearSystem& system, std::span<const double> start, const NewtonOptions& options)
        : system_(system), options_(options), tolerance_(std::max(options.eps, negligible_correction)),
          point_(start.begin(), start.end()), residual_(start.size()) {}

    std::vector<NewtonStep> run(std::span<double> solution) {
        system_.residual(point_, residual_);
        record(1);
        if (!all_finite<double>(residual_)) give_up("the residual is not finite at the starting point");
        while (history_.back().residual > std::max(-options_.eps, 0.0)) {
            const Progress progress = std::ssize(history_) > options_.iteration_limit ? Progress::out_of_steps : step();
            if (progress == Progress::moved) continue;
            if (progress != Progress::settled) stop_short(progress);
            break;
        }
        std::copy(point_.begin(), point_.end(), solution.begin());
        return history_;
    }

private:
    enum class Progress { moved, settled, stuck, out_of_steps };

    Progress step() {
        const MatrixShare<double> jacobian = system_.jacobian();
        const Progress progress = step_with(jacobian, forcing_);
        // A rough solve may have missed the way down.
        return progress == Progress::stuck ? step_with(jacobian, 0) : progress;
    }

    Progress step_with(const MatrixShare<double>& jacobian, double reduction) {
        const Vector correction = solve(jacobian, residual_, {reduction});
        Yardstick yardstick(jacobian, point_, correction);
        const double change = yardstick.relative_size(correction, point_);
        const bool negligible = change <= tolerance_;
        // A field that is zero but for rounding never changes by little beside its size.
        const bool near = change <= std::sqrt(tolerance_) || yardstick.error(residual_) <= nearly_solved;
        const Vector start = point_;
        const double before = yardstick.merit(residual_);
        double damping = search_line(yardstick, correction, negligible);
        if (damping == 0 && yardstick.ignore_waking_fields(trial_residual_))
            damping = search_line(yardstick, correction, negligible);
        if (damping == 0) return near && options_.eps > 0 ? Progress::settled : Progress::stuck;
        try_zero_fields(yardstick, start);
        record(damping);
        choose_forcing(yardstick.merit(residual_) / before, change);
        if (options_.eps < 0)
            return negligible && yardstick.merit(residual_) >= before ? Progress::settled : Progress::moved;
        if (negligible) return Progress::settled;
        return near && damping == 1 && finish_with_same_jacobian(jacobian, yardstick) ? Progress::settled
                                                                                      : Progress::moved;
    }

    /// The next step need be no more exact than the linearisation is (Eisenstat and Walker, 1996), nor than eps asks.
    void choose_forcing(double residual_ratio, double change) {
        const double stride = std::min(change, 1.0);
        const double enough = options_.eps > 0 ? 0.1 * tolerance_ / (residual_ratio * stride) : 0;
        // A first step may do little but meet the conditions, and then tells nothing of the next.
        const double forcing = std::max({residual_ratio * residual_ratio, loosest_forcing * stride * stride, enough});
        forcing_ = forcing < loosest_forcing ? std::max(forcing, tightest_forcing) : loosest_forcing;
    }

    /// Moves to the longest fraction of the step that lowers the merit, and gives it; 0 if there is none.
    double search_line(const Yardstick& yardstick, const Vector& correction, bool negligible) {
        const double before = yardstick.merit(residual_);
        for (double damping = 1; damping >= smallest_damping; damping /= 2) {
            Vector trial = point_;
            add_multiple<double>(-damping, correction, trial);
            const double after = yardstick.merit(evaluate(trial));
            const bool at_rounding = negligible || (options_.eps > 0 && yardstick.error(trial_residual_) <= rounding);
            if (!(after < (1 - sufficient_decrease * damping) * before) && !(at_rounding && std::isfinite(after)))
                continue;
            move_to(std::move(trial));
            return damping;
        }
        return 0;
    }

    /// A field whose solution is zero would lose only 16 digits of its size at each step, and never settle.
    void try_zero_fields(const Yardstick& yardstick, const Vector& start) {
        constexpr double collapse = 1e-6;
        const Vector before = yardstick.fields.largest<double>(start);
        const Vector after = yardstick.fields.largest<double>(point_);
        Vector trial = point_;
        for (Index unknown = 0; unknown < std::ssize(trial); ++unknown)
            if (const int field = yardstick.fields.of(unknown); after[field] < collapse * before[field])
                trial[unknown] = 0;
        if (trial == point_) return;
        if (yardstick.merit(evaluate(trial)) <= yardstick.merit(residual_))
            move_to(std::move(trial));
        else
            evaluate(point_);
    }

    /// After a short step the factors at hand tell the error that is left, which spares a Jacobian.
    bool finish_with_same_jacobian(const MatrixShare<double>& jacobian, const Yardstick& yardstick) {
        const Vector error = solve(jacobian, yardstick.without_rounding(residual_), {estimating_reduction, true});
        if (yardstick.relative_size(error, point_) > tolerance_) return false;
        add_multiple<double>(-1, error, point_);
        return true;
    }

    Vector solve(const MatrixShare<double>& jacobian, const Vector& b, Roughness roughness) const {
        Vector x(b.size());
        try {
            system_.solve(jacobian, b, x, roughness);
        } catch (const NumericalFailure& failure) {
            give_up(failure.what());
        }
        return x;
    }

    const Vector& evaluate(const Vector& trial) {
        trial_residual_.resize(trial.size());
        system_.residual(trial, trial_residual_);
        return trial_residual_;
    }

    /// To the point that was last evaluated.
    void move_to(Vector trial) {
        point_ = std::move(trial);
        residual_ = trial_residual_;
    }

    void record(double damping) {
        history_.push_back({static_cast<int>(history_.size()), safe_norm(residual_), damping});
        if (options_.observe) options_.observe(history_.back());
    }

    void stop_short(Progress progress) const {
        const std::string cause = progress == Progress::stuck
                                      ? "no fraction of its step lowers the residual"
                                      : fmt::format("it reached the limit of {} steps", options_.iteration_limit);
        if (!options_.warn || history_.back().residual > options_.eps * history_.front().residual) give_up(cause);
        options_.warn(fmt::format("Newton's method stopped with a small residual, but the solution may still be off "
                                  "by more than eps: {}",
                                  cause));
    }

    [[noreturn]] void give_up(const std::string& cause) const {
        std::string residuals;
        for (const NewtonStep& step : history_) residuals += fmt::format(" {:.3g}", step.residual);
        throw NumericalFailure(
            fmt::format("Newton's method did not converge: {}; the residuals were{}", cause, residuals),
            "start closer to the solution, for instance from that of an easier value of a parameter");
    }

    const NonlinearSystem& system_;
    const NewtonOptions& options_;
    double tolerance_;
    double forcing_ = loosest_forcing;
    Vector point_;
    Vector residual_;
    Vector trial_residual_;
    std::vector<NewtonStep> history_;
};

} // namespace

std::vector<NewtonStep> solve_newton(const NonlinearSystem& system, std::span<double> x, const NewtonOptions& options) {
    return NewtonIteration(system, x, options).run(x);
}

} // namespace ritz
