#include "algebra/multigrid/block_matrix.hpp"

#include <numeric>

namespace ritz {

void RowSum::end_row() {
    for (const Index column : std::span(rows_.columns).subspan(rows_.starts.back())) entries_[column] = no_index;
    rows_.end_row();
}

BlockRows<double> RowSum::take_rows() {
    const std::span used = std::span(rows_.values).first(rows_.columns.size() * size_);
    BlockRows<double> rows{rows_.starts, rows_.columns, {used.begin(), used.end()}};
    std::ranges::fill(used, 0);
    rows_.columns.clear();
    rows_.starts.resize(1);
    return rows;
}

BlockMatrix::BlockMatrix(Index row_count, Index column_count, BlockShape shape, ThreadPool& pool,
                         const RowSource& source)
    : row_count_(row_count), column_count_(column_count), shape_(shape),
      bands_((row_count + rows_in_band - 1) / rows_in_band) {
    std::vector<std::unique_ptr<RowSum>> sums(pool.size());
    pool.run(bands_.size(), [&](std::size_t band, int worker) {
        if (!sums[worker]) sums[worker] = std::make_unique<RowSum>(column_count, shape);
        const auto first = static_cast<Index>(band) * rows_in_band;
        for (Index row = first; row < std::min(row_count, first + rows_in_band); ++row) {
            source(row, *sums[worker]);
            sums[worker]->end_row();
        }
        bands_[band] = sums[worker]->take_rows();
    });
}

std::size_t BlockMatrix::block_count() const {
    std::size_t count = 0;
    for (const BlockRows<double>& band : bands_) count += band.columns.size();
    return count;
}

double BlockMatrix::bytes() const {
    return static_cast<double>(block_count() * (sizeof(Index) + shape_.size() * sizeof(double)));
}

const double* BlockMatrix::find(Index row, Index column) const {
    const BlockRows<double>& band = bands_[row / rows_in_band];
    const Index* const starts = band.starts.data() + row % rows_in_band;
    for (Index entry = starts[0]; entry < starts[1]; ++entry)
        if (band.columns[entry] == column) return band.values.data() + std::size_t(entry) * shape_.size();
    return nullptr;
}

namespace {

template <int Height, int Width>
void add_band_product(const BlockRows<double>& band, double factor, const double* x, double* y) {
    for (Index row = 0; row + 1 < std::ssize(band.starts); ++row) {
        std::array<double, Height> sum{};
        band.add_product<Height, Width>(row, x, sum);
        for (int i = 0; i < Height; ++i) y[row * Height + i] += factor * sum[i];
    }
}

template <int Depth, int Width>
void add_row_of_product(const BlockMatrix& left, const BlockMatrix& right, Index row, RowSum& blocks) {
    const int height = left.shape().height;
    left.for_each_in_row(row, [&](Index middle, const double* __restrict first) {
        right.for_each_in_row(middle, [&](Index column, const double* __restrict second) {
            double* __restrict target = blocks.at(column);
            for (int i = 0; i < height; ++i)
                for (int k = 0; k < Depth; ++k)
                    for (int j = 0; j < Width; ++j)
                        target[i * Width + j] += first[i * Depth + k] * second[k * Width + j];
        });
    });
}

/// The first `count` rows become their sums over the ranks, added in the order of the ranks.
BlockMatrix with_rows_summed(const BlockMatrix& matrix, Index count, const Communicator& ranks, ThreadPool& pool) {
    const int size = matrix.shape().size();
    BlockRows<double> own;
    std::vector<Index> lengths(count);
    for (Index row = 0; row < count; ++row)
        matrix.for_each_in_row(row, [&](Index column, const double* block) {
            ++lengths[row];
            own.columns.push_back(column);
            own.values.insert(own.values.end(), block, block + size);
        });
    BlockRows<double> all;
    for (const Index length : from_bytes<Index>(ranks.concatenate(to_bytes<Index>(lengths))))
        all.starts.push_back(all.starts.back() + length);
    all.columns = from_bytes<Index>(ranks.concatenate(to_bytes<Index>(own.columns)));
    all.values = from_bytes<double>(ranks.concatenate(to_bytes<double>(own.values)));
    return {matrix.row_count(), matrix.column_count(), matrix.shape(), pool, [&](Index row, RowSum& blocks) {
                if (row >= count)
                    return matrix.for_each_in_row(
                        row, [&](Index column, const double* block) { blocks.add(column, block); });
                for (std::size_t part = row; part + 1 < all.starts.size(); part += count)
                    for (Index entry = all.starts[part]; entry < all.starts[part + 1]; ++entry)
                        blocks.add(all.columns[entry], all.values.data() + std::size_t(entry) * size);
            }};
}

} // namespace

void BlockMatrix::add_product(double factor, std::span<const double> x, std::span<double> y, ThreadPool& pool) const {
    RITZ_ASSERT(std::ssize(x) == column_count_ * shape_.width && std::ssize(y) == row_count_ * shape_.height);
    constexpr std::size_t bands_in_task = 4;
    decltype(&add_band_product<1, 1>) kernel = nullptr;
    with_node_size(shape_.height, [&](auto height) {
        with_node_size(shape_.width, [&](auto width) { kernel = add_band_product<height, width>; });
    });
    pool.run((bands_.size() + bands_in_task - 1) / bands_in_task, [&](std::size_t task, int /*worker*/) {
        for (std::size_t band = task * bands_in_task; band < std::min(bands_.size(), (task + 1) * bands_in_task);
             ++band)
            kernel(bands_[band], factor, x.data(), y.data() + band * rows_in_band * shape_.height);
    });
}

void scale_rows(BlockMatrix& matrix, std::span<const double> factors, ThreadPool& pool) {
    for_each_node(matrix.row_count(), pool, [&, size = matrix.shape().size()](Index row) {
        matrix.change_row(row, [&](Index /*column*/, double* block) {
            for (int k = 0; k < size; ++k) block[k] *= factors[row];
        });
    });
}

BlockMatrix transpose(const BlockMatrix& matrix, ThreadPool& pool) {
    struct Entry {
        Index row;
        const double* block;
    };
    std::vector<std::size_t> starts(matrix.column_count() + 2);
    for (Index row = 0; row < matrix.row_count(); ++row)
        matrix.for_each_in_row(row, [&](Index column, const double* /*block*/) { ++starts[column + 2]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    const auto entries = std::make_unique_for_overwrite<Entry[]>(starts.back());
    for (Index row = 0; row < matrix.row_count(); ++row)
        matrix.for_each_in_row(
            row, [&](Index column, const double* block) { entries[starts[column + 1]++] = {row, block}; });
    const BlockShape shape = matrix.shape();
    return {matrix.column_count(),
            matrix.row_count(),
            {shape.width, shape.height},
            pool,
            [&](Index column, RowSum& blocks) {
                for (const auto& [row, block] :
                     std::span(entries.get() + starts[column], entries.get() + starts[column + 1])) {
                    double* const target = blocks.at(row);
                    for (int i = 0; i < shape.height; ++i)
                        for (int j = 0; j < shape.width; ++j) target[j * shape.height + i] = block[i * shape.width + j];
                }
            }};
}

BlockMatrix product(const BlockMatrix& left, const BlockMatrix& right, ThreadPool& pool) {
    RITZ_ASSERT(left.column_count() == right.row_count() && left.shape().width == right.shape().height);
    decltype(&add_row_of_product<1, 1>) kernel = nullptr;
    with_node_size(right.shape().height, [&](auto depth) {
        with_node_size(right.shape().width, [&](auto width) { kernel = add_row_of_product<depth, width>; });
    });
    return {left.row_count(),
            right.column_count(),
            {left.shape().height, right.shape().width},
            pool,
            [&](Index row, RowSum& blocks) { kernel(left, right, row, blocks); }};
}

BlockMatrix sum(const BlockMatrix& first, double factor, const BlockMatrix& second, ThreadPool& pool) {
    return {first.row_count(), first.column_count(), first.shape(), pool, [&](Index row, RowSum& blocks) {
                first.for_each_in_row(row, [&](Index column, const double* block) { blocks.add(column, block); });
                second.for_each_in_row(row,
                                       [&](Index column, const double* block) { blocks.add(column, block, factor); });
            }};
}

BlockMatrix Seam::completed(BlockMatrix matrix, ThreadPool& pool) const {
    return ranks ? with_rows_summed(matrix, count, *ranks, pool) : std::move(matrix);
}

BlockMatrix Seam::added_up(BlockMatrix matrix, ThreadPool& pool) const {
    return ranks ? with_rows_summed(matrix, matrix.row_count(), *ranks, pool) : std::move(matrix);
}

} // namespace ritz
