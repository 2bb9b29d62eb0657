#include "algebra/direct/triangular.hpp"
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

/// Whether nearly all entries have a mirror image.
template <class Scalar>
bool has_symmetric_pattern(const CompressedColumns<Scalar>& block) {
    std::vector<Integer> cursors = block.starts;
    Integer mirrored = 0;
    for (Integer column = 0; column < block.size(); ++column)
        for (Integer entry = block.starts[column]; entry < block.starts[column + 1]; ++entry) {
            const Integer row = block.rows[entry];
            Integer& mirror = cursors[row];
            while (mirror < block.starts[row + 1] && block.rows[mirror] < column) ++mirror;
            mirrored += mirror < block.starts[row + 1] && block.rows[mirror] == column;
        }
    return 10 * mirrored >= 9 * block.starts.back();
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
    enum class State : char { ahead, waiting, available, used };
    std::vector<State> states(block.size(), State::ahead);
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

/// P S A Q = L U, taken out of UMFPACK's packed form, in which solving takes three times as long.
/// For a symmetric matrix with pivots on the diagonal, U = diag(U) S L^T S^-1, so L alone is kept.
template <class Scalar>
class UnpackedLu {
public:
    UnpackedLu(std::unique_ptr<PackedLu<Scalar>> packed, const std::vector<Index>& free_rows, bool symmetric,
               ThreadPool& pool) {
        using Side = typename PackedLu<Scalar>::Side;
        const auto pivots = packed->pivots();
        for (std::size_t pivot = 0; pivot < free_rows.size(); ++pivot) {
            rows_.push_back(free_rows[pivots.rows[pivot]]);
            columns_.push_back(free_rows[pivots.columns[pivot]]);
            scales_.push_back(pivots.scales[pivots.rows[pivot]]);
            weights_.push_back(1.0 / (pivots.values[pivot] * scales_[pivot]));
        }
        const auto gather = [](const auto& factor) {
            return std::visit(
                [&](const auto& indices) { return gather_panels(factor.starts, indices.data(), factor.values.data()); },
                factor.indices);
        };
        if (!symmetric || rows_ != columns_) upper_transposed_.emplace(gather(packed->factor(Side::upper)), pool);
        const auto lower = packed->factor(Side::lower);
        packed.reset();
        lower_.emplace(gather(lower), pool);
        work_.resize(std::max(lower_->work_size(), upper_transposed_ ? upper_transposed_->work_size() : 0));
    }

    void solve(std::span<const Scalar> b, std::span<Scalar> x, Orientation orientation) {
        const std::size_t size = rows_.size();
        const bool plain = orientation == Orientation::plain;
        const auto oriented = [plain](Scalar value) { return plain ? value : conjugate(value); };
        if (!upper_transposed_) {
            for (std::size_t i = 0; i < size; ++i) work_[i] = scales_[i] * oriented(b[rows_[i]]);
            lower_->solve(work_.data());
            for (std::size_t i = 0; i < size; ++i) work_[i] *= weights_[i];
            lower_->solve_transposed(work_.data());
            for (std::size_t i = 0; i < size; ++i) x[rows_[i]] = scales_[i] * oriented(work_[i]);
        } else if (plain) {
            for (std::size_t i = 0; i < size; ++i) work_[i] = scales_[i] * b[rows_[i]];
            lower_->solve(work_.data());
            upper_transposed_->solve_transposed(work_.data());
            for (std::size_t i = 0; i < size; ++i) x[columns_[i]] = work_[i];
        } else {
            for (std::size_t i = 0; i < size; ++i) work_[i] = conjugate(b[columns_[i]]);
            upper_transposed_->solve(work_.data());
            lower_->solve_transposed(work_.data());
            for (std::size_t i = 0; i < size; ++i) x[rows_[i]] = scales_[i] * conjugate(work_[i]);
        }
    }

private:
    std::optional<LowerTriangle<Scalar>> lower_;
    std::optional<LowerTriangle<Scalar>> upper_transposed_;
    std::vector<Scalar> work_;
    /// For each pivot, its row and column in the whole matrix, and the factor on its row.
    std::vector<Index> rows_;
    std::vector<Index> columns_;
    std::vector<double> scales_;
    /// The diagonal of (diag(U) S)^-1.
    std::vector<Scalar> weights_;
};

template <class Scalar>
class LuFactors final : public Factorisation<Scalar> {
public:
    LuFactors(std::unique_ptr<PackedLu<Scalar>> packed, std::vector<Index> rows, bool symmetric, ThreadPool& pool)
        : packed_(std::move(packed)), rows_(std::move(rows)), symmetric_(symmetric), bytes_(packed_->bytes()),
          pool_(pool) {}

    void solve(std::span<const Scalar> b, std::span<Scalar> x, Orientation orientation) override {
        // Factors that have served this often are likely to repay the time and the passing memory of unpacking.
        constexpr Integer solves_before_unpacking = 3;
        if (solves_++ == solves_before_unpacking && (bytes_ < 1e7 || 6 * bytes_ < memory_limit_bytes()))
            unpacked_.emplace(std::move(packed_), rows_, symmetric_, pool_);
        if (unpacked_) return unpacked_->solve(b, x, orientation);

        std::vector<Scalar> right(rows_.size());
        for (std::size_t i = 0; i < rows_.size(); ++i) right[i] = b[rows_[i]];
        const std::vector<Scalar> solution = packed_->solve(right, orientation);
        for (std::size_t i = 0; i < rows_.size(); ++i) x[rows_[i]] = solution[i];
    }

    double bytes() const override { return bytes_; }

private:
    std::unique_ptr<PackedLu<Scalar>> packed_;
    std::optional<UnpackedLu<Scalar>> unpacked_;
    std::vector<Index> rows_;
    bool symmetric_;
    double bytes_;
    ThreadPool& pool_;
    Integer solves_ = 0;
};

template <class Scalar>
class LuAnalysis final : public Analysis<Scalar> {
public:
    LuAnalysis(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free, const SolverOptions& options,
               ThreadPool& pool)
        : free_(free), pool_(pool) {
        const CompressedColumns<Scalar> block = free_columns(matrix, free);
        const Pivoting::Strategy strategy = options.pivoting.strategy;
        std::optional<DiagonalPlan> plan;
        if (strategy == Pivoting::Strategy::symmetric ||
            (strategy == Pivoting::Strategy::automatic && has_symmetric_pattern(block)))
            plan = plan_symmetric_strategy(matrix, block);
        umfpack_ = std::make_unique<UmfpackAnalysis<Scalar>>(block, options.pivoting, std::move(plan));
    }

    std::unique_ptr<Factorisation<Scalar>> factorise(const SparseMatrix<Scalar>& matrix, bool symmetric) override {
        const CompressedColumns<Scalar> block = free_columns(matrix, free_);
        const BlasThreads threads(pool_, operations_, entries_);
        std::unique_ptr<PackedLu<Scalar>> packed = umfpack_->factorise(block);
        if (!packed) return nullptr;
        return std::make_unique<LuFactors<Scalar>>(std::move(packed), free_.rows, symmetric, pool_);
    }

private:
    /// Left to itself, UMFPACK takes the zero diagonal of a saddle point for a reason to give up symmetry.
    DiagonalPlan plan_symmetric_strategy(const SparseMatrix<Scalar>& matrix, const CompressedColumns<Scalar>& block) {
        const auto cholmod = std::make_shared<Cholmod>();
        cholmod->common.supernodal = CHOLMOD_SIMPLICIAL;
        const FactorPtr factor = order_and_analyse(*matrix.pattern, free_, matrix.origin, pool_, cholmod);
        entries_ = 2 * cholmod->common.lnz;
        operations_ = 2 * cholmod->common.fl;
        const double bytes = 1.3 * entries_ * sizeof(Scalar) + 24.0 * static_cast<double>(block.values.size());
        require_factor_memory(bytes);
        return {delay_weak_pivots(block, {static_cast<const Integer*>(factor->Perm), factor->n}), bytes};
    }

    FreeUnknowns free_;
    ThreadPool& pool_;
    std::unique_ptr<UmfpackAnalysis<Scalar>> umfpack_;
    double entries_ = 0;
    double operations_ = 0;
};

} // namespace

template <class Scalar>
std::unique_ptr<Analysis<Scalar>> analyse_lu(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free,
                                             const SolverOptions& options, ThreadPool& pool) {
    return std::make_unique<LuAnalysis<Scalar>>(matrix, free, options, pool);
}

template std::unique_ptr<Analysis<double>> analyse_lu(const SparseMatrix<double>&, const FreeUnknowns&,
                                                      const SolverOptions&, ThreadPool&);
template std::unique_ptr<Analysis<Complex>> analyse_lu(const SparseMatrix<Complex>&, const FreeUnknowns&,
                                                       const SolverOptions&, ThreadPool&);

} // namespace ritz
