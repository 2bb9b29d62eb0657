#include "algebra/blocks/automatic.hpp"

#include "algebra/failures.hpp"
#include "base/memory.hpp"

namespace ritz {
namespace {

/// What a factorisation would take. Work is counted in iterations.
struct DirectCost {
    DirectCost(const MatrixShare<double>& matrix, const SystemModel& model, const Equations<double>& equations) {
        // An iteration takes as long as this many multiplications of a factorisation, for each entry of the matrix.
        constexpr double products_per_entry = 45;
        constexpr double factor_entries_per_entry = 4;
        constexpr double bytes_per_factor_entry = 11;
        constexpr double bytes_per_entry = 20;
        auto entries = static_cast<double>(matrix.part()->values.size());
        matrix.sum(std::span(&entries, 1));
        const FactorSize size = model.factor_size();
        const double sides = model.is_symmetric() && equations.balance().is_mirrored ? 1 : 2;
        factorisation = sides * size.products / (products_per_entry * entries);
        solve = 2 * size.entries / (factor_entries_per_entry * entries);
        bytes = sides * size.entries * bytes_per_factor_entry + bytes_per_entry * entries;
        // Ranks may well share one machine.
        room = memory_limit_bytes();
        if (matrix.ranks()) matrix.ranks()->combine(std::span(&room, 1), Combination::minimum);
    }

    bool fits() const { return bytes < 0.8 * room; }

    double factorisation;
    double solve;
    double bytes;
    double room;
};

std::string describe(const std::string& method, std::span<const BlockMethod::Attempt> attempts) {
    std::string text = method;
    for (const auto& [strength, outcome] : attempts) {
        if (text != method)
            text += strength == Strength::great ? ", then with a stronger preconditioner" : ", then set up anew";
        text += outcome.iterations == 0
                    ? " broke down"
                    : fmt::format(" gained {:.1f} digits in {} iterations", outcome.decades, outcome.iterations);
    }
    return text;
}

/// Gives the accuracy of a direct solve, by either method.
class AutomaticSolver final : public FreeSolver<double> {
public:
    AutomaticSolver(const MatrixShare<double>& matrix, std::shared_ptr<const SystemModel> model,
                    Equations<double>& equations, const SolverOptions& options, SolverContext context,
                    MakeSolver make_direct)
        : model_(std::move(model)), equations_(equations), context_(context), make_direct_(std::move(make_direct)),
          family_(block_family(matrix, equations.free(), context.cache)), method_(model_, family_, equations, context) {
        if (!family_->iterates && !options.multigrid) family_->iterates = is_better_iterated(matrix);
        if (!options.multigrid && !*family_->iterates) try_direct([&] { direct_ = make_direct_(matrix, options); });
    }

    void solve(const LinearSystem<double>& system, std::span<double> x, const SolverOptions& options) override {
        if (direct_ && try_direct([&] { direct_->solve(system, x, options); })) return;
        const DirectCost cost(system.matrix, *model_, equations_);
        const bool may_factorise = cost.fits() && !options.multigrid && !is_too_large_;
        if (may_factorise && family_->regret > cost.factorisation && factorise_instead(system, x, options)) return;

        const std::vector<BlockMethod::Attempt> attempts =
            method_.solve(system, x, options.roughness, may_factorise ? cost.factorisation : HUGE_VAL, options);
        ++context_.statistics.iterative[method_.name()].solves;
        Integer iterations = 0;
        for (const BlockMethod::Attempt& attempt : attempts) iterations += attempt.outcome.iterations;
        if (options.iteration_count) *options.iteration_count = iterations;
        if (!attempts.back().outcome.is_reached) return recover(system, x, options, cost, attempts);
        warn_if_unexplained(attempts.back().outcome.unexplained, options);
        // A matrix that differs a little from the last would take some solves with old factors, and new ones now and
        // then.
        const double direct = std::exchange(is_new_, false) ? 10 * cost.solve + cost.factorisation / 8 : cost.solve;
        family_->regret = std::max(family_->regret + static_cast<double>(iterations) - direct, 0.0);
    }

    double bytes() const override { return direct_ ? direct_->bytes() : std::max(method_.bytes(), expected_bytes()); }

private:
    double expected_bytes() const { return 500.0 * equations_.free().count(); }

    bool is_better_iterated(const MatrixShare<double>& matrix) const {
        // In the plane a factorisation stays as fast up to millions of unknowns, and its size need not be asked till
        // then.
        constexpr double most_bytes_per_plane_unknown = 5000;
        if (model_->dimension() < 3 &&
            matrix.holds_on_all_ranks(most_bytes_per_plane_unknown * matrix.row_count() < memory_limit_bytes()))
            return false;
        const DirectCost cost(matrix, *model_, equations_);
        constexpr double clearly = 1.5;
        // No residual shows the rigid motions of a body that only a weak term holds, so factors find those better.
        const bool may_float = model_->name() == "elasticity" && equations_.free().count() == matrix.row_count();
        return !cost.fits() || (model_->dimension() == 3 && !may_float &&
                                cost.factorisation > clearly * (iterations_per_set_up + model_->usual_iterations()));
    }

    /// Gives false if the factors do not fit.
    bool try_direct(const std::function<void()>& action) {
        try {
            action();
            return true;
        } catch (const FactorsTooLarge&) {
            is_too_large_ = true;
        } catch (const std::bad_alloc&) {
            is_too_large_ = true;
        }
        direct_ = nullptr;
        family_->iterates = true;
        family_->regret = -HUGE_VAL;
        return false;
    }

    bool factorise_instead(const LinearSystem<double>& system, std::span<double> x, SolverOptions options) {
        method_.clear();
        if (context_.host.report) context_.host.report("factorising");
        options.multigrid = false;
        options.method = SolverMethod::automatic;
        family_->iterates = false;
        return try_direct([&] {
            direct_ = make_direct_(system.matrix, options);
            direct_->solve(system, x, options);
        });
    }

    void recover(const LinearSystem<double>& system, std::span<double> x, const SolverOptions& options,
                 const DirectCost& cost, std::span<const BlockMethod::Attempt> attempts) {
        const std::string tried = describe(method_.name(), attempts);
        // The estimate may be too high, and the factorisation itself knows better.
        const bool is_worth_trying =
            !is_too_large_ && !options.multigrid && cost.bytes < (system.matrix.is_whole() ? 3 : 1) * cost.room;
        std::ranges::fill(x, 0);
        if (is_worth_trying && factorise_instead(system, x, options)) return;
        throw NumericalFailure(
            options.multigrid ? fmt::format("the iteration did not converge: {}", tried)
                              : fmt::format("the iteration did not converge: {}; and a factorisation would need about "
                                            "{:.2g} GB of memory, of the {:.2g} GB that there are",
                                            tried, cost.bytes / 1e9, cost.room / 1e9),
            fmt::format("a condition may be missing, or the problem too far from diffusion: {}{}",
                        model_->name() == "flow" ? "a fast flow needs a finer mesh, stabilisation or time steps"
                                                 : "waves and strong convection need a factorisation",
                        options.multigrid ? "; without `multigrid=true` Ritz factorises if it can" : ""));
    }

    std::shared_ptr<const SystemModel> model_;
    Equations<double>& equations_;
    SolverContext context_;
    MakeSolver make_direct_;
    std::shared_ptr<BlockFamily> family_;
    BlockMethod method_;
    /// Null while it iterates.
    std::unique_ptr<FreeSolver<double>> direct_;
    bool is_too_large_ = false;
    bool is_new_ = true;
};

/// For a script that gives `eps` or `nbiter`, which iterative_solver.cpp follows.
class IterationToEps final : public Iteration<double> {
public:
    IterationToEps(const MatrixShare<double>& matrix, std::shared_ptr<const SystemModel> model,
                   Equations<double>& equations, SolverContext context)
        : method_(std::move(model), block_family(matrix, equations.free(), context.cache), equations, context),
          context_(context), equations_(equations) {}

    KrylovResult run(const LinearSystem<double>& system, std::span<double> x, const KrylovLimits& limits,
                     const SolverOptions& options) override {
        const double size = euclidean_norm<double>(system.right_side);
        KrylovResult result{.residual = residual_norm(system, x),
                            .threshold = limits.eps < 0 ? -limits.eps : limits.eps * size};
        if (limits.eps < 0 && result.residual <= result.threshold)
            return {KrylovStatus::solved_at_start, 0, result.residual, result.threshold};
        // The method weighs the rows, so for an absolute eps it aims lower, and is asked again until that is met.
        const double reduction = size > 0 ? result.threshold / size * (limits.eps < 0 ? 0.1 : 1) : 1;
        const IterationOutcome outcome = method_.solve_within(system, x, reduction, limits.iterations, options);
        result.iterations = outcome.iterations;
        result.status = outcome.is_reached ? KrylovStatus::converged : KrylovStatus::not_converged;
        ++context_.statistics.iterative[method_.name()].solves;
        result.residual = residual_norm(system, x);
        return result;
    }

    SolverMethod method() const override { return method_.is_cg() ? SolverMethod::cg : SolverMethod::gmres; }
    double bytes() const override { return std::max(method_.bytes(), 500.0 * equations_.free().count()); }

private:
    double residual_norm(const LinearSystem<double>& system, std::span<const double> x) const {
        std::vector<double> residual(x.size());
        system.matrix.multiply(x, residual, context_.pool, system.orientation);
        equations_.reduction().clear_held(residual);
        add_multiple<double>(-1, system.right_side, residual);
        return euclidean_norm<double>(residual);
    }

    BlockMethod method_;
    SolverContext context_;
    Equations<double>& equations_;
};

} // namespace

std::shared_ptr<const SystemModel> model_for(const MatrixShare<double>& matrix, const SolverOptions& options,
                                             const SolverHost& host) {
    constexpr Index always_factorised = 12'000;
    const bool has_choice = options.method == SolverMethod::automatic && options.pivoting == Pivoting{} &&
                            matrix.row_count() > always_factorised;
    if (!options.may_iterate || !(options.multigrid || has_choice) || !matrix.origin() || !matrix.origin()->form ||
        !host.recognise)
        return nullptr;
    std::shared_ptr<const SystemModel> model = host.recognise(matrix.origin()->form);
    return model && model->unknown_count() == matrix.row_count() ? model : nullptr;
}

std::unique_ptr<FreeSolver<double>> prepare_from_model(const MatrixShare<double>& matrix,
                                                       std::shared_ptr<const SystemModel> model,
                                                       Equations<double>& equations, const SolverOptions& options,
                                                       SolverContext context, MakeSolver make_direct) {
    if (options.multigrid && options.has_stop_test)
        return follow_stop_test<double>(equations,
                                        std::make_unique<IterationToEps>(matrix, std::move(model), equations, context));
    return std::make_unique<AutomaticSolver>(matrix, std::move(model), equations, options, context,
                                             std::move(make_direct));
}

} // namespace ritz
