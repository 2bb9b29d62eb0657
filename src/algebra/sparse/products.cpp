#include "algebra/sparse/products.hpp"

#include "algebra/sparse/row_builder.hpp"
#include "algebra/sparse/ties.hpp"
#include "base/error.hpp"
#include "base/memory.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace ritz {
namespace {

/// Fewer entries than this are multiplied sooner than another thread can be told of them.
constexpr std::size_t entries_per_task = 24'000;

/// The first row of part `part`, when the rows are cut into `part_count` parts with equal numbers of entries.
Index first_row(const SparsityPattern& pattern, std::size_t part, std::size_t part_count) {
    if (part == part_count) return pattern.row_count;
    const auto entry = static_cast<Index>(pattern.columns.size() * part / part_count);
    const auto& starts = pattern.row_starts;
    return static_cast<Index>(std::lower_bound(starts.begin(), starts.end(), entry) - starts.begin());
}

/// With `LongRows`, four terms at a time, so that an addition need not wait for the one before.
template <bool LongRows, class Scalar>
void multiply_rows(const SparseMatrix<Scalar>& matrix, Index first, Index end, const Scalar* x, Scalar* y) {
    const Index* const starts = matrix.pattern->row_starts.data();
    const Index* const columns = matrix.pattern->columns.data();
    const Scalar* const values = matrix.values.data();
    const auto term = [&](std::ptrdiff_t entry) { return values[entry] * x[columns[entry]]; };
    for (std::ptrdiff_t row = first, entry = starts[first]; row < end; ++row) {
        const std::ptrdiff_t row_end = starts[row + 1];
        Scalar sum = 0;
        for (; LongRows && entry + 4 <= row_end; entry += 4)
            sum += (term(entry) + term(entry + 1)) + (term(entry + 2) + term(entry + 3));
        for (; entry < row_end; ++entry) sum += term(entry);
        y[row] = sum;
    }
}

template <class Scalar>
void multiply_plain(const SparseMatrix<Scalar>& matrix, const Scalar* x, Scalar* y, ThreadPool& pool) {
    constexpr std::size_t long_row = 8;
    const SparsityPattern& pattern = *matrix.pattern;
    const std::size_t part_count = std::clamp<std::size_t>(matrix.values.size() / entries_per_task, 1, 64);
    const auto multiply_part = matrix.values.size() >= long_row * pattern.row_count ? multiply_rows<true, Scalar>
                                                                                    : multiply_rows<false, Scalar>;
    pool.run(part_count, [&](std::size_t part, int) {
        multiply_part(matrix, first_row(pattern, part, part_count), first_row(pattern, part + 1, part_count), x, y);
    });
}

/// Each part of the rows scatters into a vector of its own, so there are few parts.
template <class Scalar>
void multiply_adjoint(const SparseMatrix<Scalar>& matrix, const Scalar* x, std::span<Scalar> y, ThreadPool& pool) {
    const SparsityPattern& pattern = *matrix.pattern;
    const bool worth_sharing = matrix.values.size() >= 2 * std::max(entries_per_task, 2 * y.size());
    const std::size_t part_count = worth_sharing ? 2 : 1;
    std::vector<Scalar> second_half(worth_sharing ? y.size() : 0);
    std::fill(y.begin(), y.end(), Scalar{});
    pool.run(part_count, [&](std::size_t part, int) {
        Scalar* const sums = part == 0 ? y.data() : second_half.data();
        const Index* const starts = pattern.row_starts.data();
        const Index* const columns = pattern.columns.data();
        const Scalar* const values = matrix.values.data();
        const Index end = first_row(pattern, part + 1, part_count);
        for (std::ptrdiff_t row = first_row(pattern, part, part_count), entry = starts[row]; row < end; ++row) {
            const Scalar factor = x[row];
            for (const std::ptrdiff_t row_end = starts[row + 1]; entry < row_end; ++entry)
                sums[columns[entry]] += conjugate(values[entry]) * factor;
        }
    });
    for (std::size_t column = 0; column < second_half.size(); ++column) y[column] += second_half[column];
}

/// Throws an Error if the product could not be held, before any of it is computed.
void check_product_size(const SparsityPattern& left, const SparsityPattern& right, std::size_t bytes_per_entry) {
    const auto row_of = [](const SparsityPattern& pattern, Index row) {
        return std::span(pattern.columns.data() + pattern.row_starts[row],
                         pattern.columns.data() + pattern.row_starts[row + 1]);
    };
    const auto check = [&](Integer entries) {
        if (entries >= std::numeric_limits<Index>::max())
            fail("this product is too large: it has at least {} entries, and the limit is {}", entries,
                 std::numeric_limits<Index>::max() - 1);
        require_memory(static_cast<double>(entries * bytes_per_entry), "this product is too large: it");
    };
    // A row of the product has at least the entries of the longest row that goes into it, and at most those of all.
    Integer fewest = 0;
    Integer most = 0;
    for (Index row = 0; row < left.row_count; ++row) {
        Integer longest = 0;
        for (const Index middle : row_of(left, row)) {
            longest = std::max<Integer>(longest, std::ssize(row_of(right, middle)));
            most += std::ssize(row_of(right, middle));
        }
        fewest += longest;
    }
    check(fewest);
    constexpr Integer too_few_to_ask = 10'000'000;
    if (most < too_few_to_ask) return;
    const auto room =
        std::min<Integer>(std::numeric_limits<Index>::max() - 1,
                          static_cast<Integer>(memory_limit_bytes()) / static_cast<Integer>(bytes_per_entry));
    if (most <= room) return;
    Integer count = 0;
    std::vector<Index> last_row_seen(right.column_count, no_index);
    for (Index row = 0; row < left.row_count && count <= room; ++row)
        for (const Index middle : row_of(left, row))
            for (const Index column : row_of(right, middle))
                count += std::exchange(last_row_seen[column], row) != row ? 1 : 0;
    check(count);
}

} // namespace

template <class Scalar>
void multiply(const SparseMatrix<Scalar>& matrix, VectorView<Scalar> x, VectorSpan<Scalar> y, ThreadPool& pool,
              Orientation orientation) {
    const bool plain = orientation == Orientation::plain;
    const std::size_t rows = plain ? matrix.row_count() : matrix.column_count();
    const std::size_t columns = plain ? matrix.column_count() : matrix.row_count();
    if (rows == 0 && columns == 0 && !x.empty()) fail_unset_matrix();
    if (x.size() != columns) fail("cannot multiply a {} x {} matrix by an array of size {}", rows, columns, x.size());
    if (y.size() != rows)
        fail("the product of a {} x {} matrix and an array does not fit an array of size {}", rows, columns, y.size());
    if (plain)
        multiply_plain(matrix, x.data(), y.data(), pool);
    else
        multiply_adjoint(matrix, x.data(), y, pool);
}

template <class Scalar>
SparseMatrix<Scalar> product(const SparseMatrix<Scalar>& left, const SparseMatrix<Scalar>& right) {
    if (left.column_count() != right.row_count())
        fail("cannot multiply a {} x {} matrix by a {} x {} matrix", left.row_count(), left.column_count(),
             right.row_count(), right.column_count());
    for (const OriginPtr& origin : {left.origin, right.origin}) require_no_ties(origin, "multiply another");
    check_product_size(*left.pattern, *right.pattern, sizeof(Index) + sizeof(Scalar));
    RowBuilder<Scalar> builder(left.row_count(), right.column_count());
    std::vector<Scalar> sums(right.column_count());
    std::vector<Index> last_row_seen(right.column_count(), no_index);
    std::vector<Index> columns;
    for (Index row = 0; row < left.row_count(); ++row) {
        columns.clear();
        for_each_in_row(left, row, [&](Index middle, Scalar factor) {
            for_each_in_row(right, middle, [&](Index column, Scalar value) {
                if (std::exchange(last_row_seen[column], row) != row) columns.push_back(column);
                sums[column] += factor * value;
            });
        });
        std::sort(columns.begin(), columns.end());
        for (const Index column : columns) builder.append(column, std::exchange(sums[column], Scalar{}));
        builder.end_row();
    }
    return builder.finish();
}

template void multiply(const SparseMatrix<double>&, VectorView<double>, VectorSpan<double>, ThreadPool&, Orientation);
template void multiply(const SparseMatrix<Complex>&, VectorView<Complex>, VectorSpan<Complex>, ThreadPool&,
                       Orientation);
template SparseMatrix<double> product(const SparseMatrix<double>&, const SparseMatrix<double>&);
template SparseMatrix<Complex> product(const SparseMatrix<Complex>&, const SparseMatrix<Complex>&);

} // namespace ritz
