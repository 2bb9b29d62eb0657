// What a multifrontal factorisation knows before it sees a value: its fronts, where the matrix's entries go, and which
// fronts may be worked on at the same time.
#pragma once

#include "algebra/ordering/front_tree.hpp"

namespace ritz {

/// Adjacent fronts that one thread takes in turn.
struct FrontRun {
    Index first = 0;
    Index end = 0;
    double work = 0;
};

struct FrontPlan {
    struct Entry {
        /// Of its row.
        Index rank;
        /// Among the matrix's values.
        Index number;
    };

    FrontPlan(FrontTree tree, FreeUnknowns free, int thread_count);

    /// Makes `column_starts` and `column_entries`, which only a matrix that is not symmetric needs.
    void index_columns(const SparsityPattern& pattern);
    /// The most entries of one side that are held at once, factors included, if no pivot is delayed.
    double peak_entries() const;

    /// Its places have become `rows`.
    FrontTree tree;
    FreeUnknowns free;
    /// The matrix's row for each rank, and the reverse, with no_index for a fixed unknown.
    std::vector<Index> rows;
    std::vector<Index> ranks;
    /// For each rank, the entries of its column from the diagonal down.
    std::vector<Index> column_starts;
    std::vector<Entry> column_entries;
    /// The runs of a stage depend only on earlier stages. A front that is alone in one is shared among the threads.
    std::vector<std::vector<FrontRun>> stages;
};

/// What a front's elimination costs, counted in the multiplications of a large dense product.
double work_of(const FrontTree::Front& front);

} // namespace ritz
