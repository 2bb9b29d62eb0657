// Sparse matrices whose entries are small dense blocks, one for each pair of nodes. They are made and used on all
// threads, and their bits do not depend on the number of those.
#pragma once

#include "base/assert.hpp"
#include "base/communicator.hpp"
#include "base/thread_pool.hpp"

namespace ritz {

/// A node has 1, 2 or 3 components, or the 3 or 6 rigid motions of the nodes that it stands for.
struct BlockShape {
    int height = 1;
    int width = 1;

    int size() const { return height * width; }
};

/// Calls `action` with the size of a node as a constant, so that its loops unroll.
template <class Action>
void with_node_size(int size, const Action& action) {
    switch (size) {
    case 1: return action(std::integral_constant<int, 1>());
    case 2: return action(std::integral_constant<int, 2>());
    case 3: return action(std::integral_constant<int, 3>());
    default: RITZ_ASSERT(size == 6); return action(std::integral_constant<int, 6>());
    }
}

/// Some consecutive rows. Their columns come in no order, and each block is stored row after row.
template <class Value>
struct BlockRows {
    std::vector<Index> starts{0};
    std::vector<Index> columns;
    std::vector<Value> values;

    void end_row() { starts.push_back(static_cast<Index>(columns.size())); }
    std::size_t bytes() const {
        return (starts.size() + columns.size()) * sizeof(Index) + values.size() * sizeof(Value);
    }

    /// Adds the product of a row with `x` to `sum`. A sweep up the rows goes `Backwards` within them too, as memory
    /// is fetched ahead only along an unbroken stream.
    template <int Height, int Width, bool Backwards = false>
    void add_product(Index row, const double* x, std::array<double, Height>& sum) const {
        const std::size_t first = starts[row];
        const std::size_t count = starts[row + 1] - first;
        for (std::size_t step = 0; step < count; ++step) {
            const std::size_t entry = first + (Backwards ? count - 1 - step : step);
            const Value* const block = values.data() + entry * Height * Width;
            const double* const factor = x + std::size_t(columns[entry]) * Width;
            if constexpr (Height > 1) prefetch_past(block, Backwards ? -bytes_ahead : bytes_ahead);
            for (int i = 0; i < Height; ++i) {
                double term = block[i * Width] * factor[0];
                for (int j = 1; j < Width; ++j) term += block[i * Width + j] * factor[j];
                sum[i] += term;
            }
        }
    }

private:
    static constexpr std::intptr_t bytes_ahead = 2048;

    /// The address may lie outside the array, so it is found as a number.
    [[gnu::always_inline]] static void prefetch_past(const void* place, std::intptr_t bytes) {
        // NOLINTNEXTLINE(performance-no-int-to-ptr)
        __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::intptr_t>(place) + bytes));
    }
};

/// Gathers the blocks of one row at a time.
class RowSum {
public:
    RowSum(Index column_count, BlockShape shape) : entries_(column_count, no_index), size_(shape.size()) {}

    /// A new block is zero. The pointer lasts until the next call.
    double* at(Index column) {
        Index& entry = entries_[column];
        if (entry == no_index) {
            entry = static_cast<Index>(rows_.columns.size());
            rows_.columns.push_back(column);
            if (rows_.values.size() < rows_.columns.size() * size_)
                rows_.values.resize(2 * rows_.columns.size() * size_);
        }
        return rows_.values.data() + std::size_t(entry) * size_;
    }
    void add(Index column, const double* block, double factor = 1) {
        double* const target = at(column);
        for (int k = 0; k < size_; ++k) target[k] += factor * block[k];
    }

private:
    friend class BlockMatrix;

    void end_row();
    BlockRows<double> take_rows();

    std::vector<Index> entries_;
    BlockRows<double> rows_;
    int size_;
};

class BlockMatrix {
public:
    /// It is called from any thread.
    using RowSource = std::function<void(Index row, RowSum& blocks)>;

    BlockMatrix() = default;
    BlockMatrix(Index row_count, Index column_count, BlockShape shape, ThreadPool& pool, const RowSource& source);

    /// Of nodes.
    Index row_count() const { return row_count_; }
    Index column_count() const { return column_count_; }
    BlockShape shape() const { return shape_; }
    std::size_t block_count() const;
    double bytes() const;

    /// Calls visit(column, block).
    template <class Visitor>
    void for_each_in_row(Index row, Visitor&& visit) const {
        visit_row(bands_[row / rows_in_band], row % rows_in_band, visit);
    }
    template <class Visitor>
    void change_row(Index row, Visitor&& visit) {
        visit_row(bands_[row / rows_in_band], row % rows_in_band, visit);
    }
    /// Null if it is not stored.
    const double* find(Index row, Index column) const;

    /// y += factor A x
    void add_product(double factor, std::span<const double> x, std::span<double> y, ThreadPool& pool) const;

    static constexpr Index rows_in_band = 256;

private:
    template <class Band, class Visitor>
    void visit_row(Band& band, Index row, Visitor& visit) const {
        for (Index entry = band.starts[row]; entry < band.starts[row + 1]; ++entry)
            visit(band.columns[entry], band.values.data() + std::size_t(entry) * shape_.size());
    }

    Index row_count_ = 0;
    Index column_count_ = 0;
    BlockShape shape_;
    /// Each is made by one task, so none has to know the size of those before it.
    std::vector<BlockRows<double>> bands_;
};

/// Calls `visit` with each number below `count`, on all threads.
template <class Visitor>
void for_each_node(Index count, ThreadPool& pool, const Visitor& visit) {
    constexpr Index nodes_in_task = 1024;
    pool.run((count + nodes_in_task - 1) / nodes_in_task, [&](std::size_t task, int /*worker*/) {
        const auto first = static_cast<Index>(task) * nodes_in_task;
        for (Index node = first; node < std::min(count, first + nodes_in_task); ++node) visit(node);
    });
}

void scale_rows(BlockMatrix& matrix, std::span<const double> factors, ThreadPool& pool);
BlockMatrix transpose(const BlockMatrix& matrix, ThreadPool& pool);
BlockMatrix product(const BlockMatrix& left, const BlockMatrix& right, ThreadPool& pool);
/// first + factor second
BlockMatrix sum(const BlockMatrix& first, double factor, const BlockMatrix& second, ThreadPool& pool);

/// The nodes that several ranks have terms in. Each rank numbers them first and alike, and holds equal values for
/// them. Its rows of a matrix for them are its own terms alone.
struct Seam {
    /// Null if this process has all the terms.
    CommunicatorPtr ranks;
    Index count = 0;

    /// Whether a sum over all nodes takes those of the seam from this rank.
    bool is_counted_here() const { return !ranks || ranks->rank() == 0; }

    // Every rank must call these.

    void add_up(std::span<double> values) const {
        if (ranks) ranks->sum(values);
    }
    /// Adds up the seam's entries of a vector that has `width` for each node.
    void complete(std::span<double> vector, int width) const { add_up(vector.first(std::size_t(count) * width)); }
    /// The same for the rows of a matrix, whose columns must mean the same on all ranks.
    BlockMatrix completed(BlockMatrix matrix, ThreadPool& pool) const;
    /// And for all of its rows.
    BlockMatrix added_up(BlockMatrix matrix, ThreadPool& pool) const;
};

} // namespace ritz
