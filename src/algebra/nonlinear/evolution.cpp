#include "algebra/nonlinear/evolution.hpp"

#include "algebra/dense/blas.hpp"
#include "algebra/dense/dense_module.hpp"
#include "algebra/vector_operations.hpp"
#include "base/error.hpp"
#include "base/memory.hpp"

#include <numbers>
#include <numeric>
#include <optional>
#include <random>

namespace ritz {
namespace {

using Vector = std::vector<double>;

/// How much each of the best samples counts, and how fast the distribution learns from them.
struct Rates {
    Rates(double n, Integer population) : weights(population / 2) {
        for (std::size_t i = 0; i < weights.size(); ++i) weights[i] = std::log((population + 1) / 2.0 / (i + 1.0));
        const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
        for (double& weight : weights) weight /= sum;
        mass = 1 / inner_product<double>(weights, weights);
        step_path = (mass + 2) / (n + mass + 5);
        damping = 1 + 2 * std::max(0.0, std::sqrt((mass - 1) / (n + 1)) - 1) + step_path;
        shape_path = (4 + mass / n) / (n + 4 + 2 * mass / n);
        rank_one = 2 / ((n + 1.3) * (n + 1.3) + mass);
        rank_many = std::min(1 - rank_one, 2 * (mass - 2 + 1 / mass) / ((n + 2) * (n + 2) + mass));
        expected_length = std::sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n));
    }

    Vector weights;
    double mass, step_path, damping, shape_path, rank_one, rank_many, expected_length;
};

/// `isotropic` is normal with unit covariance, and `shaped` is the covariance's square root times it.
struct Draw {
    Vector isotropic, shaped;
    double cost = 0;
};

/// A normal distribution. Each unknown is measured in its first deviation, so units do not matter.
class Distribution {
public:
    Distribution(std::span<const double> start, const EvolutionOptions& options)
        : n_(start.size()), units_(options.deviations), rates_(double(n_), options.population), engine_(options.seed),
          mean_(start.begin(), start.end()), step_path_(n_), shape_path_(n_), covariance_(n_ * n_), lengths_(n_, 1) {
        for (std::size_t i = 0; i < n_; ++i) covariance_[i * n_ + i] = 1;
        axes_ = covariance_;
    }

    Draw draw() {
        Draw sample{Vector(n_), Vector(n_)};
        for (std::size_t k = 0; k < n_; ++k) {
            const double weight = normal();
            const std::span<const double> axis = std::span(axes_).subspan(k * n_, n_);
            add_multiple<double>(weight, axis, sample.isotropic);
            add_multiple<double>(weight * lengths_[k], axis, sample.shaped);
        }
        return sample;
    }

    Vector point(std::span<const double> shaped) const {
        Vector x = mean_;
        for (std::size_t i = 0; i < n_; ++i) x[i] += step_ * units_[i] * shaped[i];
        return x;
    }

    /// The samples come by increasing cost.
    void learn(std::span<const Draw> samples) {
        Draw average{Vector(n_), Vector(n_)};
        for (std::size_t k = 0; k < rates_.weights.size(); ++k) {
            add_multiple<double>(rates_.weights[k], samples[k].isotropic, average.isotropic);
            add_multiple<double>(rates_.weights[k], samples[k].shaped, average.shaped);
        }
        mean_ = point(average.shaped);
        ++generation_;
        follow(step_path_, rates_.step_path, average.isotropic, true);
        const double length = euclidean_norm<double>(step_path_) / rates_.expected_length;
        const double warmed = std::sqrt(1 - std::pow(1 - rates_.step_path, 2.0 * generation_));
        const bool is_steady = length / warmed < 1.4 + 2 / (n_ + 1.0);
        follow(shape_path_, rates_.shape_path, average.shaped, is_steady);
        reshape(samples, is_steady);
        step_ *= std::exp(rates_.step_path / rates_.damping * (length - 1));
    }

    /// In the unit of that unknown.
    double deviation(std::size_t i) const { return step_ * std::sqrt(covariance_[i * n_ + i]); }

    /// Whether rounding now hides a step in some unknown, or the narrowest axis beside the widest.
    bool has_collapsed() const {
        constexpr double greatest_aspect = 1e7;
        for (std::size_t i = 0; i < n_; ++i)
            if (mean_[i] + 0.2 * units_[i] * deviation(i) == mean_[i]) return true;
        return !(lengths_.back() < greatest_aspect * lengths_.front());
    }

private:
    /// Box and Muller's, as the standard library's differs between its makers.
    double normal() {
        const auto uniform = [&] { return (static_cast<double>(engine_() >> 11U) + 0.5) * 0x1p-53; };
        const double radius = std::sqrt(-2 * std::log(uniform()));
        return radius * std::cos(2 * std::numbers::pi * uniform());
    }

    void follow(Vector& path, double rate, const Vector& move, bool counts) const {
        for (double& entry : path) entry *= 1 - rate;
        if (counts) add_multiple<double>(std::sqrt(rate * (2 - rate) * rates_.mass), move, path);
    }

    void add_square(double factor, const Vector& vector) {
        for (std::size_t i = 0; i < n_; ++i)
            add_multiple<double>(factor * vector[i], vector, std::span(covariance_).subspan(i * n_, n_));
    }

    void reshape(std::span<const Draw> samples, bool is_steady) {
        const double lost = is_steady ? 0 : rates_.shape_path * (2 - rates_.shape_path);
        for (double& entry : covariance_) entry *= 1 - rates_.rank_one * (1 - lost) - rates_.rank_many;
        add_square(rates_.rank_one, shape_path_);
        for (std::size_t k = 0; k < rates_.weights.size(); ++k)
            add_square(rates_.rank_many * rates_.weights[k], samples[k].shaped);
        // The axes cost n^3, and turn slowly.
        const auto period = static_cast<Integer>(1 + 0.1 / (n_ * (rates_.rank_one + rates_.rank_many)));
        if (generation_ % period != 0) return;
        axes_ = covariance_;
        if (load_blas_module<Lapack>("lapack").real.hermitian_eigen(int(n_), axes_.data(), nullptr, lengths_.data()) !=
            0)
            fail("the covariance of the search is no longer finite");
        for (double& length : lengths_) length = std::sqrt(std::max(length, 0.0));
    }

    std::size_t n_;
    Vector units_;
    Rates rates_;
    std::mt19937_64 engine_;
    Integer generation_ = 0;
    double step_ = 1;
    Vector mean_, step_path_, shape_path_;
    /// `axes_` holds the eigenvectors of `covariance_`, and `lengths_` the roots of its increasing eigenvalues.
    Vector covariance_, axes_, lengths_;
};

std::vector<Draw> ranked_generation(const std::function<double(std::span<const double>)>& cost,
                                    Distribution& distribution, const EvolutionOptions& options) {
    std::vector<Draw> samples;
    Vector costs(options.population);
    for (Integer k = 0; k < options.population; ++k) {
        const Draw& sample = samples.emplace_back(distribution.draw());
        if (options.ranks && k % options.ranks->size() != options.ranks->rank()) continue;
        costs[k] = cost(distribution.point(sample.shaped));
    }
    if (options.ranks) options.ranks->sum(std::span(costs));
    for (Integer k = 0; k < options.population; ++k) samples[k].cost = std::isnan(costs[k]) ? HUGE_VAL : costs[k];
    std::ranges::stable_sort(samples, {}, &Draw::cost);
    return samples;
}

bool has_levelled(const Vector& best_costs, double worst_now, std::size_t n, const EvolutionOptions& options) {
    const std::size_t memory = 10 + (30 * n + options.population - 1) / options.population;
    const auto [least, greatest] = std::ranges::minmax(std::span(best_costs).last(std::min(memory, best_costs.size())));
    if (best_costs.size() > 1 && std::max(greatest, worst_now) - least < options.cost_tolerance) return true;
    return best_costs.size() > memory && greatest - least < options.history_tolerance;
}

std::optional<EvolutionEnd> end_by_spread(const Distribution& distribution, const EvolutionOptions& options) {
    bool is_narrow = true;
    for (std::size_t i = 0; i < options.deviations.size(); ++i) {
        if (!(distribution.deviation(i) <= options.greatest_growth)) return EvolutionEnd::spreading;
        is_narrow &= distribution.deviation(i) * options.deviations[i] < options.step_tolerance;
    }
    return is_narrow || distribution.has_collapsed() ? std::optional(EvolutionEnd::converged) : std::nullopt;
}

} // namespace

Integer usual_population(Integer unknown_count) {
    return 4 + static_cast<Integer>(3 * std::log(unknown_count));
}

EvolutionResult evolve(const std::function<double(std::span<const double>)>& cost, std::span<const double> start,
                       const EvolutionOptions& options) {
    const auto n = static_cast<double>(start.size());
    require_memory(sizeof(double) * (4 * n * n + (2 * n + 16) * static_cast<double>(options.population)),
                   fmt::format("a population of {} with {} unknowns", options.population, start.size()));
    Distribution distribution(start, options);
    EvolutionResult result{.point{start.begin(), start.end()}, .cost = HUGE_VAL};
    Vector best_costs;
    for (Integer generation = 1;; ++generation) {
        const std::vector<Draw> samples = ranked_generation(cost, distribution, options);
        best_costs.push_back(samples.front().cost);
        if (best_costs.back() < result.cost) {
            result.cost = best_costs.back();
            result.point = distribution.point(samples.front().shaped);
        }
        distribution.learn(samples);
        std::optional<EvolutionEnd> end = end_by_spread(distribution, options);
        if (has_levelled(best_costs, samples.back().cost, start.size(), options)) end = EvolutionEnd::converged;
        const bool is_spent =
            generation == options.most_generations ||
            (options.most_evaluations > 0 && generation * options.population >= options.most_evaluations);
        if (!end && !is_spent) continue;
        result.end = end.value_or(EvolutionEnd::out_of_evaluations);
        return result;
    }
}

} // namespace ritz
