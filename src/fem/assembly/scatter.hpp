// Adds the matrices or vectors of cells to those of the whole mesh.
//
// Threads take runs of consecutive sites. A run adds at once to the rows that no earlier site touches, and leaves
// the rest in a list, to be added when the earlier runs are done. So each entry is summed in the order of the sites,
// however many threads there are, and without locks.
#pragma once

#include "fem/assembly/cell_tensor.hpp"
#include "fem/assembly/matrix_layout.hpp"

namespace ritz {

/// The tensor of a block, and where its entries go.
struct PlacedTensor {
    TermBlock block;
    const CellTensor& tensor;
    const SpacePart* test = nullptr;
    /// Null for a vector.
    const SpacePart* trial = nullptr;
    /// Null if entries must be searched for.
    const EntryLayout::Table* offsets = nullptr;
};

/// Aligned, so that those of two threads share no cache line.
class alignas(64) Scatter {
public:
    /// `pattern` is null for a vector.
    Scatter(double* values, int parts_per_value, const SparsityPattern* pattern)
        : values_(values), stride_(parts_per_value), pattern_(pattern) {}

    /// Starts a run, which writes at once to the rows that only the cells after `cell` have.
    void start(Index cell) { last_foreign_cell_ = cell; }
    /// For the batch that `machine` has just run.
    void add(const PlacedTensor& placed, Machine& machine, Row* scratch);
    void finish();

private:
    struct Addition {
        double* target;
        double value;
    };

    /// The entries of some cells, by lane, then row, then column.
    struct Entries {
        const double* first;
        std::size_t row_stride;
        std::size_t column_stride;
        std::span<const Index> test_cells;
        const Index* trial_cells;
    };

    Entries in_cell_bases(const PlacedTensor& placed, const Entries& all, int lane);
    template <class Weight>
    static std::span<double> mix(const PlacedTensor& placed, const Entries& all, int lane, Weight weight_of,
                                 std::vector<double>& buffer);
    void add_to_vector(const PlacedTensor& placed, Entries entries);
    void add_to_matrix(const PlacedTensor& placed, Entries entries);
    /// Room for `count` more.
    Addition* reserve(std::size_t count);

    double* values_;
    std::ptrdiff_t stride_;
    const SparsityPattern* pattern_;
    Index last_foreign_cell_ = no_index;
    std::vector<Addition> postponed_;
    std::size_t postponed_count_ = 0;
    std::vector<double> mixed_;
    std::vector<double> mixed_sizes_;
};

} // namespace ritz
