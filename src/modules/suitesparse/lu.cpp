// UMFPACK's LU factorisation, for the matrices that need freer pivoting than fronts allow, and for those who ask for
// it.
#include "algebra/dense/blas.hpp"
#include "algebra/direct/front_plan.hpp"
#include "algebra/direct/triangular_factors.hpp"
#include "algebra/sparse/row_builder.hpp"
#include "algebra/vector_operations.hpp"
#include "base/memory.hpp"
#include "modules/suitesparse/umfpack.hpp"

#include <numeric>
#include <optional>

namespace ritz {
namespace {

template <class Scalar>
CompressedColumns<Scalar> free_columns(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free) {
    const auto for_each_free_entry = [&](auto visit) {
        for (Index place = 0; place < free.count(); ++place)
            for_each_in_row(matrix, free.rows[place], [&](Index column, Scalar value) {
                if (free.places[column] != no_index) visit(place, free.places[column], value);
            });
    };
    CompressedColumns<Scalar> block;
    block.starts.resize(free.count() + 2);
    for_each_free_entry([&](Index, Index column, Scalar) { ++block.starts[column + 2]; });
    std::partial_sum(block.starts.begin(), block.starts.end(), block.starts.begin());
    // UMFPACK takes null arrays for missing arguments, even if they would be empty.
    block.rows.resize(block.starts.back() + 1);
    block.values.resize(block.starts.back() + 1);
    for_each_free_entry([&](Index row, Index column, Scalar value) {
        const Integer entry = block.starts[column + 1]++;
        block.rows[entry] = row;
        block.values[entry] = value;
    });
    block.starts.pop_back();
    return block;
}

/// An unknown with next to nothing on its diagonal, such as a pressure, only gets a pivot there once a neighbour is
/// eliminated. It is made to wait for one of its own, since a pivot off the diagonal would spoil the ordering.
template <class Scalar>
std::vector<Integer> delay_weak_pivots(const CompressedColumns<Scalar>& block, std::span<const Integer> order) {
    std::vector<double> largest(block.size());
    std::vector<bool> weak(block.size());
    for (Integer column = 0; column < block.size(); ++column) {
        double pivot = 0;
        for (Integer entry = block.starts[column]; entry < block.starts[column + 1]; ++entry) {
            largest[column] = std::max(largest[column], magnitude(block.values[entry]));
            if (block.rows[entry] == column) pivot = magnitude(block.values[entry]);
        }
        weak[column] = pivot < 1e-3 * largest[column];
    }
    enum class State { ahead, waiting, available, used };
    std::vector<State> states(order.size(), State::ahead);
    std::vector<Integer> delayed;
    for (const Integer unknown : order) {
        const State wanted = weak[unknown] ? State::available : State::waiting;
        Integer partner = no_index;
        for (Integer entry = block.starts[unknown]; entry < block.starts[unknown + 1] && partner < 0; ++entry) {
            const Integer other = block.rows[entry];
            if (states[other] == wanted &&
                magnitude(block.values[entry]) > 0.1 * largest[weak[unknown] ? unknown : other])
                partner = other;
        }
        if (partner != no_index)
            states[unknown] = states[partner] = State::used;
        else
            states[unknown] = weak[unknown] ? State::waiting : State::available;
        if (states[unknown] != State::waiting) delayed.push_back(unknown);
        if (partner != no_index && !weak[unknown]) delayed.push_back(partner);
    }
    for (const Integer unknown : order)
        if (states[unknown] == State::waiting) delayed.push_back(unknown);
    return delayed;
}

/// Takes P S A Q = L U out of UMFPACK's packed form, in which solving takes three times as long. Then
/// P A Q = (S^-1 L S) (S^-1 D) (D^-1 U), where D is the diagonal of U. For a symmetric matrix with pivots on the
/// diagonal, the last factor is the transpose of the first.
template <class Scalar>
std::unique_ptr<Factorisation<Scalar>> unpack(std::unique_ptr<PackedLu<Scalar>> packed,
                                              const std::vector<Index>& free_rows, bool symmetric, double work,
                                              ThreadPool& pool) {
    using Side = typename PackedLu<Scalar>::Side;
    auto pivots = packed->pivots();
    const auto scale = [&](Integer pivot) { return pivots.scales[pivots.rows[pivot]]; };
    const auto take = [&](Side side, const std::vector<Integer>& places, auto normalise) {
        auto factor = packed->factor(side);
        if (side == Side::lower) packed.reset();
        Triangle<Scalar> triangle;
        for (const Integer place : places) triangle.unknowns.push_back(free_rows[place]);
        const auto gather = [&](const auto& columns) {
            for (Integer row = 0; row < std::ssize(places); ++row)
                for (Integer entry = factor.starts[row]; entry < factor.starts[row + 1]; ++entry)
                    normalise(factor.values[entry], row, columns[entry]);
            return gather_panels(factor.starts, columns.data(), factor.values.data());
        };
        triangle.matrix = std::visit(gather, factor.indices);
        return triangle;
    };
    std::vector<Triangle<Scalar>> triangles(symmetric && pivots.rows == pivots.columns ? 1 : 2);
    if (triangles.size() == 2)
        triangles[1] = take(Side::upper, pivots.columns,
                            [&](Scalar& value, Integer /*row*/, Integer column) { value /= pivots.values[column]; });
    triangles[0] = take(Side::lower, pivots.rows,
                        [&](Scalar& value, Integer row, Integer column) { value *= scale(column) / scale(row); });
    for (Integer pivot = 0; pivot < std::ssize(free_rows); ++pivot) pivots.values[pivot] /= scale(pivot);
    return std::make_unique<TriangularFactors<Scalar>>(std::move(triangles), std::move(pivots.values), false, work,
                                                       pool);
}

template <class Scalar>
class LuFactors final : public Factorisation<Scalar> {
public:
    LuFactors(std::unique_ptr<PackedLu<Scalar>> packed, std::vector<Index> rows, bool symmetric, ThreadPool& pool)
        : packed_(std::move(packed)), rows_(std::move(rows)), symmetric_(symmetric), counts_(packed_->counts()),
          pool_(pool) {}

    void solve(std::span<const Scalar> b, std::span<Scalar> x, Orientation orientation) override {
        // Factors that have served this often are likely to repay the time and the passing memory of unpacking.
        constexpr Integer solves_before_unpacking = 3;
        if (solves_++ == solves_before_unpacking && (bytes() < 1e7 || 6 * bytes() < memory_limit_bytes()))
            unpacked_ = unpack(std::move(packed_), rows_, symmetric_, work(), pool_);
        if (unpacked_) return unpacked_->solve(b, x, orientation);

        std::vector<Scalar> right(rows_.size());
        for (std::size_t i = 0; i < rows_.size(); ++i) right[i] = b[rows_[i]];
        const std::vector<Scalar> solution = packed_->solve(right, orientation);
        for (std::size_t i = 0; i < rows_.size(); ++i) x[rows_[i]] = solution[i];
    }

    double bytes() const override { return counts_.bytes; }
    double cost_in_solves() const override { return work_in_solves<Scalar>(work(), counts_.entries); }

private:
    /// UMFPACK's many small updates, on one thread, cost far more than a large dense product.
    double work() const { return 6 * counts_.products + 1200 * counts_.entries; }

    std::unique_ptr<PackedLu<Scalar>> packed_;
    std::unique_ptr<Factorisation<Scalar>> unpacked_;
    std::vector<Index> rows_;
    bool symmetric_;
    typename PackedLu<Scalar>::Counts counts_;
    ThreadPool& pool_;
    Integer solves_ = 0;
};

template <class Scalar>
class LuAnalysis final : public Analysis<Scalar> {
public:
    LuAnalysis(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free, const Pivoting& pivoting,
               const FrontPlan* fronts, ThreadPool& pool)
        : free_(free), pool_(pool) {
        const CompressedColumns<Scalar> block = free_columns(matrix, free);
        std::optional<DiagonalPlan> plan;
        if (fronts != nullptr) plan = plan_symmetric_strategy(*fronts, block);
        umfpack_ = std::make_unique<UmfpackAnalysis<Scalar>>(block, pivoting, std::move(plan));
    }

    std::unique_ptr<Factorisation<Scalar>> factorise(const SparseMatrix<Scalar>& matrix, bool symmetric) override {
        const CompressedColumns<Scalar> block = free_columns(matrix, free_);
        const BlasTurn turn(has_large_blocks_ && !is_memory_capped() ? pool_.size() : 1);
        std::unique_ptr<PackedLu<Scalar>> packed = umfpack_->factorise(block);
        if (!packed) return nullptr;
        return std::make_unique<LuFactors<Scalar>>(std::move(packed), free_.rows, symmetric, pool_);
    }

private:
    /// Left to itself, UMFPACK takes the zero diagonal of a saddle point for a reason to give up symmetry.
    DiagonalPlan plan_symmetric_strategy(const FrontPlan& fronts, const CompressedColumns<Scalar>& block) {
        const FrontTree& tree = fronts.tree;
        has_large_blocks_ = tree.products > 1.25e9 && tree.products > 200 * tree.entries;
        const double bytes = 2.6 * tree.entries * sizeof(Scalar) + 24.0 * static_cast<double>(block.values.size());
        require_factor_memory(bytes);
        std::vector<Integer> order;
        for (const Index row : fronts.rows) order.push_back(free_.places[row]);
        return {delay_weak_pivots(block, order), bytes};
    }

    FreeUnknowns free_;
    ThreadPool& pool_;
    std::unique_ptr<UmfpackAnalysis<Scalar>> umfpack_;
    /// Only then does the BLAS gain by threads.
    bool has_large_blocks_ = false;
};

template <class Scalar>
std::unique_ptr<Analysis<Scalar>> analyse(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free,
                                          const Pivoting& pivoting, const FrontPlan* plan, ThreadPool& pool) {
    return std::make_unique<LuAnalysis<Scalar>>(matrix, free, pivoting, plan, pool);
}

} // namespace

extern "C" const SuiteSparseModule ritz_suitesparse{analyse<double>, analyse<Complex>};

} // namespace ritz
