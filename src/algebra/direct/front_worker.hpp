// One thread's part in a multifrontal factorisation (Duff and Reid, 1983). A front is the sum of the matrix's entries
// in its columns and rows, and of the Schur complements of its children. A pivot that is too small is delayed: its row
// and column pass to the parent, where more has been added to them.
#pragma once

#include "algebra/direct/dense_front.hpp"
#include "algebra/direct/front_plan.hpp"
#include "algebra/direct/panels.hpp"

namespace ritz {

/// What is kept of a front.
template <class Scalar>
struct FrontFactors {
    /// A wide front is kept as several panels, which are small enough to fill the holes that complements leave.
    static constexpr Index panel_width = 96;

    Index delayed() const { return summed - eliminated; }
    Index panel_count() const { return (eliminated + panel_width - 1) / panel_width; }
    PanelShape panel_shape(Index panel) const {
        const Index end = std::min(eliminated, (panel + 1) * panel_width);
        return {end - panel * panel_width, height - end};
    }

    Index height = 0;
    Index summed = 0;
    Index eliminated = 0;
    /// For each side, the ranks of the summed rows or columns, pivots first, and the values of each panel. The
    /// pivots lie on their diagonals.
    std::array<const Index*, 2> labels{};
    std::array<Scalar**, 2> values{};
};

/// What all the threads of a factorisation share.
template <class Scalar>
struct FrontJob {
    const FrontPlan& plan;
    const SparseMatrix<Scalar>& matrix;
    Structure structure;
    /// Empty for a definite matrix.
    std::vector<double> weights;
    /// For each front. Its complement lasts until its parent is done.
    std::vector<FrontFactors<Scalar>> factors;
    std::vector<Buffer> complements;
};

/// Where a run of fronts keeps its factors: each side apart, as a solve reads one at a time.
struct FactorStore {
    std::array<Arena, 2> values;
    Arena labels;
    Arena pointers;
};

enum class FrontOutcome { done, singular, unsuitable };

template <class Scalar>
class FrontWorker {
public:
    explicit FrontWorker(FrontJob<Scalar>& job) : job_(job), sides_(side_count(job.structure)), front_(job.structure) {}

    /// The children must be done. With a pool, its threads share the work. The bits of the result are the same.
    FrontOutcome factorise(Index number, FactorStore& store, ThreadPool* pool);

private:
    class Complement;
    struct Child {
        Index number;
        /// Where its delayed rows go, and where the places of its other rows start in `targets_`.
        Index first_delayed;
        std::size_t first_target;
    };

    Complement complement_of(Index number) const;
    void lay_out(const FrontTree::Front& front);
    void add_matrix_entries(const FrontTree::Front& front, int side, Index first, Index end);
    template <class ColumnAt>
    void add_children(int side, Index first, Index end, const ColumnAt& column_at) const;
    void add_delayed(const Child& child);
    void pass_on(Index number, ThreadPool* pool);
    void keep_factors(FrontFactors<Scalar>& factors, FactorStore& store, ThreadPool* pool);
    Buffer take_buffer(std::size_t bytes);

    FrontJob<Scalar>& job_;
    int sides_;
    DenseFront<Scalar> front_;
    std::vector<Child> children_;
    std::vector<Index> targets_;
    /// For each rank, its row in the present front.
    std::vector<Index> places_;
    /// Small complements go back here, where they stay in the cache and wait for no lock.
    std::vector<Buffer> spare_;
};

extern template class FrontWorker<double>;
extern template class FrontWorker<Complex>;

} // namespace ritz
