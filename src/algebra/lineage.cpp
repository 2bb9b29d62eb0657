#include "algebra/lineage.hpp"

#include "algebra/iterative/old_factors.hpp"
#include "algebra/system/sample.hpp"

#include <list>
#include <utility>

namespace ritz {
namespace {

/// The work that one set of factors has taken, in solves, and what follows for the next matrix.
class Ledger {
public:
    /// New factors are due once a matrix costs more than the mean of all since the last ones, these included.
    bool favours_old_factors() {
        constexpr double least_cost = 6;
        if (cost_ < least_cost || last_work_ > total_work_ / matrix_count_) return false;
        if (std::exchange(pause_, std::max(pause_ - 1, 0)) > 0) return false;
        ++matrix_count_;
        last_work_ = 0;
        return true;
    }
    void record(const OldFactorsOutcome& outcome) {
        constexpr int longest_pause = 32;
        last_work_ += outcome.work;
        total_work_ += outcome.work;
        // Newton's method fails a few times before its matrices settle. More failures than that make attempts rarer.
        failures_ = outcome.solved ? 0 : failures_ + 1;
        pause_ = std::clamp(2 * (failures_ - 2), 0, longest_pause);
    }
    void start(double cost) {
        cost_ = cost;
        total_work_ = cost + 1;
        last_work_ = 0;
        matrix_count_ = 1;
    }

private:
    double cost_ = 0;
    double total_work_ = 0;
    double last_work_ = 0;
    double matrix_count_ = 1;
    int failures_ = 0;
    int pause_ = 0;
};

template <class Scalar>
struct Lineage {
    /// Of its latest matrix.
    RowSample<Scalar> sample;
    /// Its factors are an entry of their own, which the cache keeps only while they come back.
    CacheKey key;
    Ledger ledger;
};

/// The lineages of one pattern, the last used first.
template <class Scalar>
class Family {
public:
    std::shared_ptr<Lineage<Scalar>> lineage_of(RowSample<Scalar> sample, CacheKey key) {
        constexpr double near = 0.3;
        constexpr std::size_t most_lineages = 8;
        const auto distance = [&](const auto& lineage) { return sample.distance_to(lineage->sample); };
        const auto nearest = std::ranges::min_element(lineages_, {}, distance);
        if (nearest != lineages_.end() && distance(*nearest) < near) {
            (*nearest)->sample = std::move(sample);
            lineages_.splice(lineages_.begin(), lineages_, nearest);
        } else {
            key.add_number(++founded_);
            lineages_.push_front(std::make_shared<Lineage<Scalar>>(Lineage<Scalar>{std::move(sample), std::move(key)}));
            if (lineages_.size() > most_lineages) lineages_.pop_back();
        }
        return lineages_.front();
    }

private:
    std::list<std::shared_ptr<Lineage<Scalar>>> lineages_;
    double founded_ = 0;
};

template <class Scalar>
class LineageSolver final : public FreeSolver<Scalar> {
public:
    LineageSolver(const MatrixShare<Scalar>& matrix, const SolverOptions& options,
                  std::shared_ptr<Lineage<Scalar>> lineage, Equations<Scalar>& equations, Backend<Scalar>& backend,
                  Cache& cache, ThreadPool& pool)
        : lineage_(std::move(lineage)), equations_(equations), backend_(backend), cache_(cache), pool_(pool) {
        const auto offered = cache.find<ScaledFactors<Scalar>>(lineage_->key);
        if (offered && offered->factorisation && !options.accepts_singular && lineage_->ledger.favours_old_factors()) {
            old_ = *offered;
            cache.hold(lineage_->key, matrix.part());
        } else {
            factorise(matrix, options);
        }
    }

    void solve(const LinearSystem<Scalar>& system, std::span<Scalar> x, const SolverOptions& options) override {
        if (!own_ && !options.accepts_singular && try_old_factors(system, x)) return;
        if (!own_) factorise(system.matrix, options);
        own_->solve(system, x, options);
        // The first solve shows whether the factors are sound.
        if (std::exchange(is_untried_, false)) offer_factors(system.matrix);
    }

    double bytes() const override { return own_ ? own_->bytes() : old_.factorisation->bytes(); }

private:
    bool try_old_factors(const LinearSystem<Scalar>& system, std::span<Scalar> x) {
        if (largest_magnitude<Scalar>(system.right_side) == 0) {
            std::ranges::fill(x, Scalar{});
            return true;
        }
        // A matrix that is solved with again and again gets factors of its own, for at most twice their cost.
        const double budget = old_.factorisation ? old_.factorisation->cost_in_solves() - work_ : 0;
        if (budget <= last_work_) return false;
        const OldFactorsOutcome outcome = solve_with_old_factors(system, equations_, old_, x, budget, pool_);
        lineage_->ledger.record(outcome);
        work_ += last_work_ = outcome.work;
        return outcome.solved;
    }

    void factorise(const MatrixShare<Scalar>& matrix, const SolverOptions& options) {
        old_ = {};
        if (const auto offered = cache_.find<ScaledFactors<Scalar>>(lineage_->key)) *offered = {};
        cache_.make_room();
        own_ = prepare_direct(matrix, equations_, backend_, options);
    }

    void offer_factors(const MatrixShare<Scalar>& matrix) {
        const auto offered = std::make_shared<ScaledFactors<Scalar>>(own_->sound_factors());
        if (!offered->factorisation) return;
        lineage_->ledger.start(offered->factorisation->cost_in_solves());
        // Their bytes are counted with the solvers that use them. This many only keep them from passing for small.
        constexpr double token_bytes = 2e6;
        cache_.keep(lineage_->key, offered, std::min(bytes(), token_bytes), matrix.part());
    }

    std::shared_ptr<Lineage<Scalar>> lineage_;
    Equations<Scalar>& equations_;
    Backend<Scalar>& backend_;
    Cache& cache_;
    ThreadPool& pool_;
    /// One of these two is set.
    ScaledFactors<Scalar> old_;
    std::unique_ptr<FreeSolver<Scalar>> own_;
    bool is_untried_ = true;
    /// Spent on this matrix with the old factors: in all, and on its last system.
    double work_ = 0;
    double last_work_ = 0;
};

} // namespace

template <class Scalar>
std::unique_ptr<FreeSolver<Scalar>> prepare_in_lineage(const MatrixShare<Scalar>& matrix, const SolverOptions& options,
                                                       CacheKey family, Equations<Scalar>& equations,
                                                       Backend<Scalar>& backend, Cache& cache, ThreadPool& pool) {
    family.add_list(digest_of(std::as_bytes(std::span(equations.free().rows))));
    auto known = cache.find<Family<Scalar>>(family);
    if (!known) {
        constexpr double usual_bytes = 5e4;
        cache.keep(family, known = std::make_shared<Family<Scalar>>(), usual_bytes);
    }
    cache.hold(family, matrix.part()->pattern);
    auto lineage = known->lineage_of({*matrix.part(), equations.free()}, std::move(family));
    return std::make_unique<LineageSolver<Scalar>>(matrix, options, std::move(lineage), equations, backend, cache,
                                                   pool);
}

template std::unique_ptr<FreeSolver<double>> prepare_in_lineage(const MatrixShare<double>&, const SolverOptions&,
                                                                CacheKey, Equations<double>&, Backend<double>&, Cache&,
                                                                ThreadPool&);
template std::unique_ptr<FreeSolver<Complex>> prepare_in_lineage(const MatrixShare<Complex>&, const SolverOptions&,
                                                                 CacheKey, Equations<Complex>&, Backend<Complex>&,
                                                                 Cache&, ThreadPool&);

} // namespace ritz
