#include "algebra/direct/multifrontal.hpp"

#include "algebra/direct/front_worker.hpp"
#include "algebra/direct/pivot_weights.hpp"
#include "algebra/direct/triangular_factors.hpp"

#include <atomic>
#include <optional>

namespace ritz {
namespace {

template <class Scalar>
class Multifrontal {
public:
    Multifrontal(const FrontPlan& plan, const SparseMatrix<Scalar>& matrix, Structure structure, ThreadPool& pool)
        : job_{plan, matrix, structure}, tree_(plan.tree), sides_(side_count(structure)), pool_(pool) {
        if (structure != Structure::perhaps_definite) job_.weights = pivot_weights(matrix, plan.free, pool);
        job_.factors.resize(tree_.fronts.size());
        job_.complements.resize(tree_.fronts.size());
    }

    FrontalFactors<Scalar> run() {
        for (const std::vector<FrontRun>& stage : job_.plan.stages) run_stage(stage);
        if (is_unsuitable_ || is_singular_) return {.is_singular = !is_unsuitable_};
        workers_.clear();
        return {collect()};
    }

private:
    void run_stage(const std::vector<FrontRun>& runs) {
        const std::size_t first_store = stores_.size();
        stores_.resize(first_store + runs.size());
        // A front that the threads share needs only one worker's scratch space.
        constexpr double least_shared_work = 4e6;
        const bool shares = runs.size() == 1 && runs[0].end == runs[0].first + 1 && runs[0].work > least_shared_work;
        workers_.resize(shares ? 1 : pool_.size());
        pool_.run(runs.size(), [&](std::size_t task, int worker) {
            if (!workers_[worker]) workers_[worker] = std::make_unique<FrontWorker<Scalar>>(job_);
            FactorStore& store = stores_[first_store + task] = store_for(runs[task]);
            for (Index front = runs[task].first; front < runs[task].end && !is_unsuitable_; ++front) {
                const FrontOutcome outcome = workers_[worker]->factorise(front, store, shares ? &pool_ : nullptr);
                // Only a root is singular, so the others may go on, and the verdict is the same in any order.
                if (outcome == FrontOutcome::singular) is_singular_ = true;
                if (outcome == FrontOutcome::unsuitable) is_unsuitable_ = true;
            }
        });
    }

    FactorStore store_for(const FrontRun& run) const {
        std::size_t values = 0;
        std::size_t labels = 0;
        for (const FrontTree::Front& front : std::span(tree_.fronts).subspan(run.first, run.end - run.first)) {
            values += PanelShape{front.width, front.rows_below}.value_count() * sizeof(Scalar);
            labels += sides_ * sizeof(Index) * front.width;
        }
        return {{Arena(values), Arena(values)}, Arena(labels), Arena()};
    }

    /// Numbers the rows or the columns in the order in which they became pivots.
    Triangle<Scalar> triangle(int side) {
        std::vector<Index> numbers(job_.plan.rows.size());
        Triangle<Scalar> result;
        result.unknowns.reserve(numbers.size());
        std::size_t row_count = 0;
        std::size_t panel_count = 0;
        for (std::size_t front = 0; front < tree_.fronts.size(); ++front) {
            const FrontFactors<Scalar>& factors = job_.factors[front];
            for (const Index rank : std::span(factors.labels[side], factors.eliminated)) {
                numbers[rank] = static_cast<Index>(result.unknowns.size());
                result.unknowns.push_back(job_.plan.rows[rank]);
            }
            for (Index panel = 0; panel < factors.panel_count(); ++panel)
                row_count += factors.panel_shape(panel).rows_below;
            panel_count += factors.panel_count();
        }
        PanelMatrix<Scalar>& matrix = result.matrix;
        matrix.is_tree = true;
        matrix.panels.reserve(panel_count);
        matrix.rows.resize(row_count);
        Index first_column = 0;
        auto next_row = matrix.rows.begin();
        for (std::size_t front = 0; front < tree_.fronts.size(); ++front) {
            const FrontFactors<Scalar>& factors = job_.factors[front];
            std::span later(factors.labels[side], factors.summed);
            for (Index panel = 0; panel < factors.panel_count(); ++panel) {
                const PanelShape shape = factors.panel_shape(panel);
                const auto first_row = static_cast<std::size_t>(next_row - matrix.rows.begin());
                matrix.panels.push_back({shape, first_column, first_row, factors.values[side][panel]});
                first_column += shape.width;
                later = later.subspan(shape.width);
                for (const Index rank : later) *next_row++ = numbers[rank];
                for (const Index rank : tree_.rows_below(tree_.fronts[front])) *next_row++ = numbers[rank];
            }
        }
        for (FactorStore& store : stores_) matrix.storage.push_back(std::move(store.values[side]));
        return result;
    }

    std::unique_ptr<Factorisation<Scalar>> collect() {
        std::vector<Triangle<Scalar>> triangles(sides_);
        // A small system never starts the threads.
        for_each_slice(job_.plan.stages.size() > 1 ? &pool_ : nullptr, sides_, 0, 1,
                       [&](int side, Index /*first*/, Index /*end*/) { triangles[side] = triangle(side); });
        std::vector<Scalar> pivots;
        pivots.reserve(job_.plan.rows.size());
        double work = 0;
        for (const Panel<Scalar>& panel : triangles[0].matrix.panels)
            for (Index j = 0; j < panel.width; ++j) pivots.push_back(panel.values[panel.position(j, j)]);
        for (const FrontFactors<Scalar>& factors : job_.factors)
            work += sides_ * work_of({.width = factors.eliminated, .rows_below = factors.height - factors.eliminated});
        return std::make_unique<TriangularFactors<Scalar>>(std::move(triangles), std::move(pivots),
                                                           job_.structure == Structure::perhaps_definite, work, pool_);
    }

    FrontJob<Scalar> job_;
    const FrontTree& tree_;
    int sides_;
    ThreadPool& pool_;
    std::vector<std::unique_ptr<FrontWorker<Scalar>>> workers_;
    std::vector<FactorStore> stores_;
    std::atomic<bool> is_unsuitable_ = false;
    std::atomic<bool> is_singular_ = false;
};

} // namespace

template <class Scalar>
FrontalFactors<Scalar> factorise_fronts(FrontPlan& plan, const SparseMatrix<Scalar>& matrix, Structure structure,
                                        ThreadPool& pool) {
    const double indices = static_cast<double>(plan.tree.rows.size() * sizeof(Index));
    require_factor_memory(side_count(structure) * (plan.peak_entries() * sizeof(Scalar) + indices));
    try {
        if (structure == Structure::general) plan.index_columns(*matrix.pattern);
        return Multifrontal<Scalar>(plan, matrix, structure, pool).run();
    } catch (const std::bad_alloc&) {
        fail_factor_memory();
    }
}

template FrontalFactors<double> factorise_fronts(FrontPlan&, const SparseMatrix<double>&, Structure, ThreadPool&);
template FrontalFactors<Complex> factorise_fronts(FrontPlan&, const SparseMatrix<Complex>&, Structure, ThreadPool&);

} // namespace ritz
