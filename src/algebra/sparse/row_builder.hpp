// Reads and writes a sparse matrix one row after another.
#pragma once

#include "algebra/sparse/sparse_matrix.hpp"

#include <optional>
#include <utility>

namespace ritz {

/// Throws an Error if a matrix of this shape is negative in size, or cannot be indexed or held in memory.
void check_matrix_size(Integer row_count, Integer column_count, Integer entry_count);

/// Throws the Error for the use of a matrix that has no size yet.
[[noreturn]] void fail_unset_matrix();

/// Calls visit(column, value), by increasing column.
template <class Scalar, class Visitor>
void for_each_in_row(const SparseMatrix<Scalar>& matrix, Index row, Visitor&& visit) {
    const SparsityPattern& pattern = *matrix.pattern;
    for (Index entry = pattern.row_starts[row]; entry < pattern.row_starts[row + 1]; ++entry)
        visit(pattern.columns[entry], matrix.values[entry]);
}

/// Calls visit(row, column, value), row after row.
template <class Scalar, class Visitor>
void for_each_entry(const SparseMatrix<Scalar>& matrix, Visitor&& visit) {
    for (Index row = 0; row < matrix.row_count(); ++row)
        for_each_in_row(matrix, row, [&](Index column, Scalar value) { visit(row, column, value); });
}

template <class Scalar>
class RowBuilder {
public:
    RowBuilder(Integer row_count, Integer column_count, Integer expected_entries = 0) {
        check_matrix_size(row_count, column_count, expected_entries);
        pattern_.row_count = static_cast<Index>(row_count);
        pattern_.column_count = static_cast<Index>(column_count);
        pattern_.row_starts.reserve(row_count + 1);
        reserve(expected_entries);
    }

    /// Columns must increase within a row.
    void append(Index column, Scalar value) {
        if (values_.size() == values_.capacity()) grow();
        pattern_.columns.push_back(column);
        values_.push_back(value);
    }

    void end_row() { pattern_.row_starts.push_back(static_cast<Index>(values_.size())); }

    /// The rows that were not written are empty.
    SparseMatrix<Scalar> finish() {
        pattern_.row_starts.resize(pattern_.row_count + std::size_t{1}, static_cast<Index>(values_.size()));
        return {std::make_shared<SparsityPattern>(std::move(pattern_)), std::move(values_)};
    }

private:
    void reserve(Integer entries) {
        pattern_.columns.reserve(entries);
        values_.reserve(entries);
    }

    void grow() {
        const auto entries = static_cast<Integer>(values_.size() + values_.size() / 2 + 16);
        check_matrix_size(pattern_.row_count, pattern_.column_count, entries);
        reserve(entries);
    }

    SparsityPattern pattern_;
    std::vector<Scalar> values_;
};

/// The matrix of `change(row, column, value)`, without the entries for which that is empty.
template <class Scalar, class Change>
SparseMatrix<Scalar> changed(const SparseMatrix<Scalar>& matrix, const Change& change) {
    RowBuilder<Scalar> builder(matrix.row_count(), matrix.column_count(), std::ssize(matrix.values));
    for (Index row = 0; row < matrix.row_count(); ++row) {
        for_each_in_row(matrix, row, [&](Index column, Scalar value) {
            if (const std::optional<Scalar> kept = change(row, column, value)) builder.append(column, *kept);
        });
        builder.end_row();
    }
    return builder.finish();
}

} // namespace ritz
