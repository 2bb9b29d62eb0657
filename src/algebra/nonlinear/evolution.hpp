// Minimises a function that may be rough or have many minima, by the evolution strategy with covariance matrix
// adaptation (CMA-ES), with the constants of Hansen's tutorial (arXiv:1604.00772).
#pragma once

#include "base/communicator.hpp"

#include <functional>
#include <span>
#include <vector>

namespace ritz {

/// A zero limit or tolerance asks for nothing.
struct EvolutionOptions {
    /// How far the first generation spreads in each unknown. All are positive.
    std::vector<double> deviations;
    /// At least 2.
    Integer population = 2;
    std::uint64_t seed = 1;
    Integer most_evaluations = 0;
    Integer most_generations = 0;
    /// On the range of the costs of a generation and the best ones of the last few, and on that of the latter alone.
    double cost_tolerance = 0;
    double history_tolerance = 0;
    double step_tolerance = 0;
    /// It stops if a deviation grows by this factor.
    double greatest_growth = 1e3;
    /// If given, these share the evaluations.
    CommunicatorPtr ranks;
};

enum class EvolutionEnd { converged, out_of_evaluations, spreading };

struct EvolutionResult {
    EvolutionEnd end = EvolutionEnd::converged;
    std::vector<double> point;
    double cost = 0;
};

Integer usual_population(Integer unknown_count);

/// Gives the best point that it met. A cost that is not a number counts as the worst.
EvolutionResult evolve(const std::function<double(std::span<const double>)>& cost, std::span<const double> start,
                       const EvolutionOptions& options);

} // namespace ritz
