// One dense step of a sparse factorisation. A front is a square matrix whose first rows and columns are complete, or
// "summed": pivots are chosen among those, and the rest receives their Schur complement.
#pragma once

#include "algebra/dense/kernels.hpp"
#include "algebra/direct/factor_memory.hpp"
#include "algebra/direct/factorisation.hpp"

#include <algorithm>

namespace ritz {

/// A matrix is held as its lower triangle, side 0, and the transpose of its upper one, side 1. The diagonal belongs
/// to side 0. Both sides then take the same steps, and a symmetric matrix simply has no second.
constexpr int side_count(Structure structure) {
    return structure == Structure::general ? 2 : 1;
}

/// Calls action(side, first, end) on slices of the columns that cross no multiple of the widest, 192. With a pool,
/// they run on its threads.
template <class Action>
void for_each_slice(ThreadPool* pool, int sides, Index first, Index end, const Action& action) {
    constexpr Index widest = TrapezoidUpdate<double>::most_columns;
    if (first >= end) return;
    Index width = widest;
    while (pool != nullptr && width > widest / 8 && (end - first) * sides < 3 * width * pool->size()) width /= 2;
    const auto run = [&](std::size_t task, int /*worker*/) {
        const Index start = (first / width + static_cast<Index>(task / sides)) * width;
        action(static_cast<int>(task % sides), std::max(start, first), std::min(start + width, end));
    };
    const std::size_t count = sides * ((end - 1) / width - first / width + 1);
    if (pool != nullptr) return pool->run(count, run);
    for (std::size_t task = 0; task < count; ++task) run(task, 0);
}

/// Holds the summed columns of each side, and turns them into those of L and of U^T in L D U, which have unit
/// diagonals.
template <class Scalar>
class DenseFront {
public:
    explicit DenseFront(Structure structure) : structure_(structure), sides_(side_count(structure)) {}

    /// Leaves the entries, the labels and the weights for the caller to set. `pool` may be null.
    void reset(Index summed, Index height, ThreadPool* pool);
    void clear_columns(int side, Index first, Index end);
    /// Pivots are compared with their columns after each row is multiplied by its weight.
    void set_weight(Index row, double weight);

    Index summed() const { return summed_; }
    Index height() const { return height_; }
    std::size_t stride() const { return stride_; }
    /// What lies above the diagonal is scratch space, and zeros follow the last row to the end of its cache line.
    Scalar* column(int side, Index number) const { return panels_[side].template data<Scalar>() + number * stride_; }
    /// The row or the column must be a summed one.
    Scalar& at(Index row, Index number) const {
        return row >= number ? column(0, number)[row] : column(sides_ - 1, row)[number];
    }
    /// What the caller calls the summed rows, for side 0, or columns. They move with them.
    std::span<Index> labels(int side) { return labels_[side]; }

    /// Moves the pivots that are large enough to the front, eliminates them, and gives their number. A definite matrix
    /// keeps its order, and stops at a pivot that is not positive.
    Index eliminate();
    std::span<const Scalar> pivots() const { return {pivots_.data(), static_cast<std::size_t>(next_)}; }

    /// Sets the columns from `first` to `end` of -L D U, numbered from the first row that is not summed. `target` is
    /// the diagonal entry of the first.
    void write_complement(int side, Index first, Index end, Scalar* target, std::size_t stride) const;

private:
    void take_pivots(double threshold);
    bool try_pivot(double threshold);
    void update_next_column(int side, Scalar* target, Scalar scale) const;
    Index choose_row(double threshold) const;
    void advance();
    void update_columns(Index first, Index end, Index first_pivot, Index end_pivot);
    void update_window();
    void update_beyond_window();
    void swap_rows(Index other);
    void postpone(Index other);

    const DenseKernels<Scalar>& kernels_ = DenseKernels<Scalar>::available().front();
    Structure structure_;
    int sides_;
    ThreadPool* pool_ = nullptr;
    Index summed_ = 0;
    Index height_ = 0;
    std::size_t stride_ = 0;
    std::array<Buffer, 2> panels_;
    /// The column of the next pivot, brought up to date apart, as it may yet be refused.
    Scalar* trial_ = nullptr;
    Scalar* weights_ = nullptr;
    std::array<std::vector<Index>, 2> labels_;
    std::vector<Scalar> pivots_;

    /// Updates wait, so as to be made by many pivots at once. The columns from `next_` to `window_end_` have had
    /// those of the first `window_level_` pivots, and the later columns those of the first `far_level_`.
    Index next_ = 0;
    Index window_end_ = 0;
    Index window_level_ = 0;
    Index far_level_ = 0;
};

extern template class DenseFront<double>;
extern template class DenseFront<Complex>;

} // namespace ritz
