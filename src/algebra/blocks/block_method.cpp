#include "algebra/blocks/block_method.hpp"

#include "algebra/sparse/digests.hpp"
#include "algebra/system/symmetry.hpp"
#include "base/stopwatch.hpp"

namespace ritz {
namespace {

/// The bytes of a family's preconditioners are counted with the solvers that use them.
constexpr double family_bytes = 2e6;

std::size_t side_of(const LinearSystem<double>& system) {
    return system.orientation == Orientation::plain ? 0 : 1;
}

/// With nothing else to turn to, a method is given long.
Patience patience_for(Strength strength, bool by_cg, double budget) {
    const double most = std::min(budget, by_cg ? 3000.0 : strength == Strength::great ? 1000.0 : 800.0);
    return {most / 4, most};
}

} // namespace

std::shared_ptr<BlockFamily> block_family(const MatrixShare<double>& matrix, const FreeUnknowns& free, Cache& cache) {
    CacheKey key("block family");
    key.add_list(digest_of(std::as_bytes(std::span(free.rows)), pattern_digest(cache, matrix.part()->pattern)));
    if (matrix.ranks()) key.add_object(matrix.ranks());
    auto family = cache.find<BlockFamily>(key);
    if (!matrix.holds_on_all_ranks(family != nullptr)) {
        family = std::make_shared<BlockFamily>(BlockFamily{key});
        cache.keep(key, family, family_bytes);
    }
    cache.hold(key, matrix.part()->pattern);
    return family;
}

BlockMethod::BlockMethod(std::shared_ptr<const SystemModel> model, std::shared_ptr<BlockFamily> family,
                         Equations<double>& equations, SolverContext context)
    : model_(std::move(model)), family_(std::move(family)), equations_(equations), context_(context) {}

std::string BlockMethod::name() const {
    return fmt::format("{} with multigrid for {}", by_cg_ ? "CG" : "flexible GMRES", model_->name());
}

void BlockMethod::borrow(const LinearSystem<double>& system) {
    constexpr double near = 0.004;
    const std::optional<BlockFamily::SetUp>& known = family_->set_ups[side_of(system)];
    if (!known || known->excess > iterations_per_set_up || known->iterations_per_decade == 0) return;
    const double distance = known->sample.distance_to({*system.matrix.part(), equations_.free()});
    if (!system.matrix.holds_on_all_ranks(distance < near)) return;
    Side& side = sides_[side_of(system)];
    side.iteration.emplace(system, known->preconditioner, by_cg_ = known->by_cg, equations_, context_.pool);
    side.is_borrowed = true;
}

void BlockMethod::set_up(const LinearSystem<double>& system, const SolverOptions& options) {
    const Stopwatch stopwatch(context_.statistics.factorisation_seconds);
    Side& side = sides_[side_of(system)];
    std::optional<BlockFamily::SetUp>& known = family_->set_ups[side_of(system)];
    side.iteration.reset();
    known.reset();
    context_.cache.make_room();
    if (context_.host.report) context_.host.report("setting up multigrid");
    auto preconditioner = std::make_shared<BlockPreconditioner>(system.matrix, equations_.free(), *model_,
                                                                system.orientation, family_->strength, context_.pool);
    const std::vector<PackedBlock>& blocks = preconditioner->packing().blocks();
    by_cg_ = blocks.size() == 1 && blocks[0].model.is_symmetric && options.method != SolverMethod::gmres &&
             family_->strength == Strength::usual &&
             symmetry_of(system.matrix, equations_, Mirror::transpose) != Symmetry::none;
    known.emplace(BlockFamily::SetUp{preconditioner, {*system.matrix.part(), equations_.free()}, by_cg_});
    side.iteration.emplace(system, std::move(preconditioner), by_cg_, equations_, context_.pool);
    side.is_borrowed = false;
    ++context_.statistics.iterative[name()].set_ups;
}

IterationOutcome BlockMethod::run(const LinearSystem<double>& system, std::span<double> x, Roughness roughness,
                                  Patience patience) {
    Side& side = sides_[side_of(system)];
    const auto observe = [&](Integer iterations, double done) {
        if (context_.host.report) context_.host.report(fmt::format("iteration {}, {:.0f}%", iterations, 100 * done));
    };
    const IterationOutcome outcome = side.iteration->run(system, x, {roughness, patience, observe});
    context_.statistics.iterative[name()].iterations += outcome.iterations;
    std::optional<BlockFamily::SetUp>& known = family_->set_ups[side_of(system)];
    if (!known || known->preconditioner.get() != &side.iteration->preconditioner() || outcome.decades < 1)
        return outcome;
    const auto iterations = static_cast<double>(outcome.iterations);
    if (side.is_borrowed)
        known->excess = std::max(known->excess + iterations - known->iterations_per_decade * outcome.decades, 0.0);
    else
        known->iterations_per_decade = iterations / outcome.decades;
    return outcome;
}

auto BlockMethod::solve(const LinearSystem<double>& system, std::span<double> x, Roughness roughness, double budget,
                        const SolverOptions& options) -> std::vector<Attempt> {
    Side& side = sides_[side_of(system)];
    if (!side.iteration) borrow(system);
    std::vector<Attempt> attempts;
    const auto attempt = [&](Patience patience) {
        attempts.push_back({side.iteration->preconditioner().strength(), run(system, x, roughness, patience)});
        budget -= static_cast<double>(attempts.back().outcome.iterations);
        return attempts.back().outcome.is_reached;
    };
    if (side.iteration && side.is_borrowed) {
        constexpr double decades_to_rounding = 14;
        const std::optional<BlockFamily::SetUp>& known = family_->set_ups[side_of(system)];
        const double usual = (known ? known->iterations_per_decade : 0) *
                             (roughness.reduction > 0 ? -std::log10(roughness.reduction) : decades_to_rounding);
        const double most = std::min(budget, 1.5 * usual + iterations_per_set_up);
        if (attempt({most / 2, most}) || budget < 1) return attempts;
    }
    if (!side.iteration || side.is_borrowed) set_up(system, options);
    if (attempt(patience_for(family_->strength, by_cg_, budget))) return attempts;
    // A stronger iteration costs several of these.
    constexpr double least_budget_for_strength = 500;
    if (side.iteration->preconditioner().strength() == Strength::great || budget < least_budget_for_strength)
        return attempts;
    family_->strength = Strength::great;
    set_up(system, options);
    attempt(patience_for(Strength::great, by_cg_, budget / 4));
    return attempts;
}

IterationOutcome BlockMethod::solve_within(const LinearSystem<double>& system, std::span<double> x, double reduction,
                                           Integer limit, const SolverOptions& options) {
    if (!sides_[side_of(system)].iteration) borrow(system);
    if (!sides_[side_of(system)].iteration) set_up(system, options);
    return limit > 0 ? run(system, x, {reduction}, {static_cast<double>(limit), static_cast<double>(limit)})
                     : IterationOutcome();
}

void BlockMethod::clear() {
    for (Side& side : sides_) side.iteration.reset();
    family_->set_ups = {};
}

double BlockMethod::bytes() const {
    double sum = 0;
    for (const Side& side : sides_) sum += side.iteration ? side.iteration->preconditioner().bytes() : 0;
    return sum;
}

} // namespace ritz
