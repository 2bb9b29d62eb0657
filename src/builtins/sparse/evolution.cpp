#include "builtins/sparse/evolution.hpp"

#include "algebra/nonlinear/evolution.hpp"
#include "algebra/vector_operations.hpp"
#include "builtins/sparse/operands.hpp"
#include "builtins/sparse/topics.hpp"
#include "runtime/session.hpp"

namespace ritz {
namespace {

using Vector = Array<double>;

std::vector<double> first_deviations(const Options& options, Integer size) {
    const auto given = options.find<Vector>("initialStdDevs");
    if (given && given->size() != size)
        fail("`initialStdDevs=` has size {}, and should have size {}", given->size(), size);
    std::vector<double> deviations = given ? given->to_vector() : std::vector(size, options.get("initialStdDev", 0.3));
    for (const double deviation : deviations)
        if (!(deviation > 0) || std::isinf(deviation)) fail("a standard deviation must be positive, not {}", deviation);
    return deviations;
}

EvolutionOptions read_options(const Options& options, Integer size, const CommunicatorPtr& ranks) {
    const Integer rank_count = ranks ? ranks->size() : 1;
    const Integer population =
        options.get("popsize", (usual_population(size) + rank_count - 1) / rank_count * rank_count);
    if (population < 2) fail("`popsize=` must be at least 2, not {}", population);
    return {.deviations = first_deviations(options, size),
            .population = population,
            .seed = static_cast<std::uint64_t>(options.get<Integer>("seed", 1)),
            .most_evaluations = options.get("stopMaxFunEval", 900 * (size + 3) * (size + 3)),
            .most_generations = options.get<Integer>("stopMaxIter", 0),
            .cost_tolerance = options.get("stopTolFun", 1e-12),
            .history_tolerance = options.get("stopTolFunHist", 0.0),
            .step_tolerance = options.get("stopTolX", 0.0),
            .greatest_growth = options.get("stopTolUpXFactor", 1e3),
            .ranks = ranks};
}

} // namespace

OptionList evolution_options() {
    OptionList options{option<Vector>("initialStdDevs")};
    for (const char* name : {"seed", "popsize", "stopMaxFunEval", "stopMaxIter"})
        options.push_back(option<Integer>(name));
    for (const char* name : {"initialStdDev", "stopTolFun", "stopTolFunHist", "stopTolX", "stopTolUpXFactor"})
        options.push_back(option<double>(name));
    return options;
}

double minimise_by_evolution(Session& session, const Callback<double(Vector)>& cost, Vector& x, const Options& options,
                             const CommunicatorPtr& ranks) {
    const std::vector<double> start = x.to_vector();
    if (start.empty()) fail("the array of unknowns is empty");
    if (!all_finite<double>(start)) fail("the starting point holds a value that is not finite");
    const auto evaluate = [&](std::span<const double> point) {
        session.check_interruption();
        return cost(copy_of(point));
    };
    EvolutionResult result = evolve(evaluate, start, read_options(options, x.size(), ranks));
    if (result.cost == HUGE_VAL) fail("the cost was not finite at any point that the search tried");
    x.assign(Vector(std::move(result.point)));
    if (result.end == EvolutionEnd::spreading)
        session.warn("the search stopped, as it kept spreading",
                     "the cost may have no minimum, or `initialStdDev=` is far too small");
    if (result.end == EvolutionEnd::out_of_evaluations && !options.has("stopMaxFunEval") && !options.has("stopMaxIter"))
        session.warn("the search did not converge", "`stopMaxFunEval=` allows more evaluations");
    return result.cost;
}

void declare_evolution(Library& library) {
    library.plugin("ff-cmaes");
    library
        .function(
            "cmaes(cost, x)", "The least cost that an evolution strategy finds from `x`, without derivatives.",
            [](Session& session, Callback<double(Vector)> cost, Vector& x, const Options& options) {
                return minimise_by_evolution(session, cost, x, options, nullptr);
            },
            evolution_options())
        .with_effects();
}

} // namespace ritz
