#include "algebra/sparse/sparse_operations.hpp"

#include "algebra/sparse/origin.hpp"
#include "algebra/sparse/row_builder.hpp"
#include "algebra/sparse/ties.hpp"
#include "base/assert.hpp"
#include "base/error.hpp"

#include <algorithm>
#include <numeric>

namespace ritz {
namespace {

/// The entries of one row, in any order, on their way into a matrix.
template <class Scalar>
class UnsortedRow {
public:
    void add(Index column, Scalar value) { entries_.emplace_back(column, value); }

    void move_to(RowBuilder<Scalar>& builder) {
        const auto by_column = [](const Entry& a, const Entry& b) { return a.first < b.first; };
        if (!std::is_sorted(entries_.begin(), entries_.end(), by_column))
            std::stable_sort(entries_.begin(), entries_.end(), by_column);
        for (auto entry = entries_.begin(); entry != entries_.end();) {
            auto [column, sum] = *entry;
            while (++entry != entries_.end() && entry->first == column) sum += entry->second;
            builder.append(column, sum);
        }
        builder.end_row();
        entries_.clear();
    }

private:
    using Entry = std::pair<Index, Scalar>;
    std::vector<Entry> entries_;
};

/// Items 0 to count - 1, grouped by a key. Those with a negative key are left out.
struct Buckets {
    template <class KeyOf>
    Buckets(std::size_t count, Integer key_count, KeyOf key_of) : starts(key_count + 2) {
        for (std::size_t item = 0; item < count; ++item)
            if (key_of(item) >= 0) ++starts[key_of(item) + 2];
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        items.resize(starts.back());
        for (std::size_t item = 0; item < count; ++item)
            if (key_of(item) >= 0) items[starts[key_of(item) + 1]++] = static_cast<Index>(item);
    }

    std::span<const Index> operator[](Index key) const {
        return {items.data() + starts[key], items.data() + starts[key + 1]};
    }

    std::vector<Index> starts;
    std::vector<Index> items;
};

void check_indices(std::span<const Integer> indices, Index count, const char* what) {
    for (const Integer index : indices)
        if (index >= count) fail("{0} {1} is out of range: the matrix has {2} {0}s", what, index, count);
}

} // namespace

Index find_entry(const SparsityPattern& pattern, Index row, Index column) {
    const auto end = pattern.columns.begin() + pattern.row_starts[row + 1];
    const auto found = std::lower_bound(pattern.columns.begin() + pattern.row_starts[row], end, column);
    return found != end && *found == column ? static_cast<Index>(found - pattern.columns.begin()) : no_index;
}

bool same_pattern(const PatternPtr& a, const PatternPtr& b) {
    return a == b || *a == *b;
}

template <class Scalar>
SparseMatrix<Scalar> from_triplets(Integer row_count, Integer column_count,
                                   const std::vector<Triplet<Scalar>>& entries) {
    RowBuilder<Scalar> builder(row_count, column_count, std::ssize(entries));
    for (const auto& [row, column, value] : entries)
        if (row < 0 || row >= row_count || column < 0 || column >= column_count)
            fail("entry ({}, {}) is outside a {} x {} matrix", row, column, row_count, column_count);
    const Buckets by_row(entries.size(), row_count, [&](std::size_t entry) { return entries[entry].row; });
    UnsortedRow<Scalar> pending;
    for (Index row = 0; row < row_count; ++row) {
        for (const Index entry : by_row[row]) pending.add(entries[entry].column, entries[entry].value);
        pending.move_to(builder);
    }
    return builder.finish();
}

template <class Scalar>
SparseMatrix<Scalar> from_blocks(Integer row_count, Integer column_count,
                                 const std::vector<PlacedBlock<Scalar>>& blocks) {
    Integer entry_count = 0;
    for (const auto& [matrix, row, column, factor] : blocks) {
        if (row < 0 || column < 0 || matrix->row_count() > row_count - row ||
            matrix->column_count() > column_count - column)
            fail("a {} x {} block at ({}, {}) does not fit in a {} x {} matrix", matrix->row_count(),
                 matrix->column_count(), row, column, row_count, column_count);
        entry_count += std::ssize(matrix->values);
    }
    RowBuilder<Scalar> builder(row_count, column_count, entry_count);
    UnsortedRow<Scalar> pending;
    for (Index row = 0; row < row_count; ++row) {
        for (const PlacedBlock<Scalar>& block : blocks) {
            if (row < block.row || row - block.row >= block.matrix->row_count()) continue;
            for_each_in_row(*block.matrix, row - block.row, [&](Index column, Scalar value) {
                pending.add(block.column + column, block.factor * value);
            });
        }
        pending.move_to(builder);
    }
    SparseMatrix<Scalar> sum = builder.finish();
    sum.origin = origin_of_sum(sum, blocks);
    return sum;
}

template <class Scalar>
SparseMatrix<Scalar> diagonal_matrix(std::vector<Scalar> entries) {
    const Integer size = std::ssize(entries);
    RowBuilder<Scalar> builder(size, size, size);
    for (Index row = 0; row < size; ++row) {
        builder.append(row, entries[row]);
        builder.end_row();
    }
    return builder.finish();
}

template <class Scalar>
std::vector<Scalar> diagonal(const SparseMatrix<Scalar>& matrix) {
    std::vector<Scalar> result(std::min(matrix.row_count(), matrix.column_count()));
    for (Index row = 0; row < std::ssize(result); ++row)
        if (const Index entry = find_entry(*matrix.pattern, row, row); entry != no_index)
            result[row] = matrix.values[entry];
    return result;
}

template <class Scalar>
SparseMatrix<Scalar> linear_combination(Scalar a, const SparseMatrix<Scalar>& first, Scalar b,
                                        const SparseMatrix<Scalar>& second) {
    const std::vector<PlacedBlock<Scalar>> blocks{{&first, 0, 0, a}, {&second, 0, 0, b}};
    if (!same_pattern(first.pattern, second.pattern))
        return from_blocks<Scalar>(std::max(first.row_count(), second.row_count()),
                                   std::max(first.column_count(), second.column_count()), blocks);
    SparseMatrix<Scalar> sum = first;
    for (std::size_t entry = 0; entry < sum.values.size(); ++entry)
        sum.values[entry] = a * sum.values[entry] + b * second.values[entry];
    sum.origin = origin_of_sum(sum, blocks);
    return sum;
}

template <class Scalar>
SparseMatrix<Scalar> scaled(Scalar factor, SparseMatrix<Scalar> matrix) {
    for (Scalar& value : matrix.values) value *= factor;
    matrix.origin = factor != 0.0 ? origin_of_multiple(matrix.origin, factor) : origin_of_unknowns(matrix.origin);
    return matrix;
}

template <class Scalar>
SparseMatrix<Scalar> transpose(const SparseMatrix<Scalar>& matrix) {
    check_matrix_size(matrix.column_count(), matrix.row_count(), std::ssize(matrix.values));
    auto pattern = std::make_shared<SparsityPattern>();
    pattern->row_count = matrix.column_count();
    pattern->column_count = matrix.row_count();
    std::vector<Index>& starts = pattern->row_starts;
    starts.assign(matrix.column_count() + std::size_t{2}, 0);
    for (const Index column : matrix.pattern->columns) ++starts[column + 2];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    pattern->columns.resize(matrix.values.size());
    std::vector<Scalar> values(matrix.values.size());
    for_each_entry(matrix, [&](Index row, Index column, Scalar value) {
        const Index entry = starts[column + 1]++;
        pattern->columns[entry] = row;
        values[entry] = value;
    });
    starts.pop_back();
    return {std::move(pattern), std::move(values), origin_of_transpose(matrix.origin)};
}

template <class Scalar>
SparseMatrix<Scalar> adjoint(const SparseMatrix<Scalar>& matrix) {
    SparseMatrix<Scalar> result = transpose(matrix);
    for (Scalar& value : result.values) value = conjugate(value);
    result.origin = origin_of_conjugate(result.origin);
    return result;
}

template <class Scalar>
SparseMatrix<Scalar> submatrix(const SparseMatrix<Scalar>& matrix, std::span<const Integer> rows,
                               std::span<const Integer> columns) {
    require_no_ties(matrix.origin, "be renumbered");
    check_indices(rows, matrix.row_count(), "row");
    check_indices(columns, matrix.column_count(), "column");
    RowBuilder<Scalar> builder(std::ssize(rows), std::ssize(columns));
    const Buckets copies(columns.size(), matrix.column_count(), [&](std::size_t copy) { return columns[copy]; });
    UnsortedRow<Scalar> pending;
    for (const Integer row : rows) {
        if (row >= 0)
            for_each_in_row(matrix, static_cast<Index>(row), [&](Index column, Scalar value) {
                for (const Index copy : copies[column]) pending.add(copy, value);
            });
        pending.move_to(builder);
    }
    return builder.finish();
}

template <class Scalar>
SparseMatrix<Scalar> resized(const SparseMatrix<Scalar>& matrix, Integer row_count, Integer column_count) {
    RowBuilder<Scalar> builder(row_count, column_count, std::ssize(matrix.values));
    for (Index row = 0; row < std::min<Integer>(row_count, matrix.row_count()); ++row) {
        for_each_in_row(matrix, row, [&](Index column, Scalar value) {
            if (column < column_count) builder.append(column, value);
        });
        builder.end_row();
    }
    return builder.finish();
}

template <class Scalar>
SparseMatrix<Scalar> extended(const SparseMatrix<Scalar>& matrix, Index row_count, Index column_count,
                              const std::vector<Triplet<Scalar>>& entries) {
    const SparsityPattern& before = *matrix.pattern;
    RITZ_ASSERT(row_count >= before.row_count && column_count >= before.column_count);
    const Integer count = std::ssize(matrix.values) + std::ssize(entries);
    check_matrix_size(row_count, column_count, count);
    SparsityPattern pattern{row_count, column_count, before.row_starts};
    std::vector<Index>& starts = pattern.row_starts;
    starts.resize(row_count + std::size_t{1}, before.row_starts.back());
    std::vector<Scalar> values;
    pattern.columns.reserve(count);
    values.reserve(count);
    const auto stored = before.columns.begin();
    auto copied = stored;
    const auto copy_until = [&](auto end) {
        values.insert(values.end(), matrix.values.begin() + (copied - stored), matrix.values.begin() + (end - stored));
        pattern.columns.insert(pattern.columns.end(), std::exchange(copied, end), end);
    };
    for (const auto& [row, column, value] : entries) {
        copy_until(std::lower_bound(stored + starts[row], stored + starts[row + 1], column));
        pattern.columns.push_back(column);
        values.push_back(value);
    }
    copy_until(before.columns.end());
    for (Index added = 1; added <= std::ssize(entries); ++added) {
        const Index last = added < std::ssize(entries) ? entries[added].row : row_count;
        for (Index& start : std::span(starts).first(last + 1).subspan(entries[added - 1].row + 1)) start += added;
    }
    return {std::make_shared<SparsityPattern>(std::move(pattern)), std::move(values)};
}

template <class Scalar>
SparseMatrix<Scalar> thresholded(const SparseMatrix<Scalar>& matrix, double threshold) {
    SparseMatrix<Scalar> kept = changed(matrix, [&](Index, Index, Scalar value) {
        return std::abs(value) <= threshold ? std::nullopt : std::optional(value);
    });
    kept.origin = origin_of_sum<Scalar>(kept, {{&matrix}});
    return kept;
}

template <class Scalar>
SparseMatrix<Scalar> scattered(const SparseMatrix<Scalar>& matrix, std::span<const Integer> rows,
                               std::span<const Integer> columns) {
    require_no_ties(matrix.origin, "be renumbered");
    if (std::ssize(rows) < matrix.row_count() || std::ssize(columns) < matrix.column_count())
        fail("{} row numbers and {} column numbers are too few for a {} x {} matrix", rows.size(), columns.size(),
             matrix.row_count(), matrix.column_count());
    const Integer row_count = extent_of(rows);
    const Integer column_count = extent_of(columns);
    std::vector<Triplet<Scalar>> entries;
    for_each_entry(matrix, [&](Index row, Index column, Scalar value) {
        if (rows[row] >= 0 && columns[column] >= 0)
            entries.push_back({static_cast<Index>(rows[row]), static_cast<Index>(columns[column]), value});
    });
    return from_triplets(row_count, column_count, entries);
}

template <class Scalar>
SparseMatrix<Scalar> kronecker_product(const SparseMatrix<Scalar>& left, const SparseMatrix<Scalar>& right) {
    for (const OriginPtr& origin : {left.origin, right.origin}) require_no_ties(origin, "multiply another");
    RowBuilder<Scalar> builder(Integer{left.row_count()} * right.row_count(),
                               Integer{left.column_count()} * right.column_count(),
                               std::ssize(left.values) * std::ssize(right.values));
    for (Index outer_row = 0; outer_row < left.row_count(); ++outer_row) {
        for (Index inner_row = 0; inner_row < right.row_count(); ++inner_row) {
            for_each_in_row(left, outer_row, [&](Index outer_column, Scalar factor) {
                for_each_in_row(right, inner_row, [&](Index inner_column, Scalar value) {
                    builder.append(outer_column * right.column_count() + inner_column, factor * value);
                });
            });
            builder.end_row();
        }
    }
    return builder.finish();
}

Integer extent_of(std::span<const Integer> indices) {
    Integer largest = -1;
    for (const Integer index : indices) largest = std::max(largest, index);
    check_matrix_size(std::max<Integer>(largest, 0), 0, 0);
    return largest + 1;
}

SparseMatrix<Complex> to_complex(const SparseMatrix<double>& matrix) {
    return {matrix.pattern, {matrix.values.begin(), matrix.values.end()}, matrix.origin};
}

#define RITZ_INSTANTIATE(Scalar)                                                                                       \
    template SparseMatrix<Scalar> from_triplets(Integer, Integer, const std::vector<Triplet<Scalar>>&);                \
    template SparseMatrix<Scalar> from_blocks(Integer, Integer, const std::vector<PlacedBlock<Scalar>>&);              \
    template SparseMatrix<Scalar> diagonal_matrix(std::vector<Scalar>);                                                \
    template std::vector<Scalar> diagonal(const SparseMatrix<Scalar>&);                                                \
    template SparseMatrix<Scalar> linear_combination(Scalar, const SparseMatrix<Scalar>&, Scalar,                      \
                                                     const SparseMatrix<Scalar>&);                                     \
    template SparseMatrix<Scalar> scaled(Scalar, SparseMatrix<Scalar>);                                                \
    template SparseMatrix<Scalar> transpose(const SparseMatrix<Scalar>&);                                              \
    template SparseMatrix<Scalar> adjoint(const SparseMatrix<Scalar>&);                                                \
    template SparseMatrix<Scalar> submatrix(const SparseMatrix<Scalar>&, std::span<const Integer>,                     \
                                            std::span<const Integer>);                                                 \
    template SparseMatrix<Scalar> scattered(const SparseMatrix<Scalar>&, std::span<const Integer>,                     \
                                            std::span<const Integer>);                                                 \
    template SparseMatrix<Scalar> kronecker_product(const SparseMatrix<Scalar>&, const SparseMatrix<Scalar>&);         \
    template SparseMatrix<Scalar> resized(const SparseMatrix<Scalar>&, Integer, Integer);                              \
    template SparseMatrix<Scalar> extended(const SparseMatrix<Scalar>&, Index, Index,                                  \
                                           const std::vector<Triplet<Scalar>>&);                                       \
    template SparseMatrix<Scalar> thresholded(const SparseMatrix<Scalar>&, double);
RITZ_INSTANTIATE(double)
RITZ_INSTANTIATE(Complex)

} // namespace ritz
