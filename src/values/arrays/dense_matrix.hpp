// `real[int,int]` and its relatives: a table of numbers, or a view of part of one.
#pragma once

#include "values/arrays/array.hpp"

#include <algorithm>

namespace ritz {

/// A whole table is stored column after column. As with Array, a copy is a new, whole table.
template <class T>
class DenseMatrix {
public:
    static std::string script_name() { return type_of<T>().name + "[int,int]"; }

    DenseMatrix() = default;
    /// Of zeros. Throws an Error for sizes that are negative or cannot fit in memory.
    DenseMatrix(Integer row_count, Integer column_count);
    /// A view: entry (i, j) is `row_stride * i + column_stride * j` after `first`.
    DenseMatrix(std::shared_ptr<T> first, Integer row_count, Integer column_count, Integer row_stride,
                Integer column_stride)
        : first_(std::move(first)), row_count_(row_count), column_count_(column_count), row_stride_(row_stride),
          column_stride_(column_stride), is_view_(true) {}
    DenseMatrix(const DenseMatrix& other);
    DenseMatrix(DenseMatrix&& other) noexcept = default;
    DenseMatrix& operator=(const DenseMatrix&) = delete;
    DenseMatrix& operator=(DenseMatrix&& other) noexcept = default;
    ~DenseMatrix() = default;

    /// Ones on the diagonal.
    static DenseMatrix identity(Integer row_count, Integer column_count);

    Integer row_count() const { return row_count_; }
    Integer column_count() const { return column_count_; }
    Integer row_stride() const { return row_stride_; }
    Integer column_stride() const { return column_stride_; }
    bool is_view() const { return is_view_; }

    T& operator()(Integer row, Integer column) const {
        return first_.get()[row * row_stride_ + column * column_stride_];
    }
    T& at(Integer row, Integer column) const {
        check_index(row, row_count_);
        check_index(column, column_count_);
        return (*this)(row, column);
    }

    /// For views. The caller has checked the bounds.
    std::shared_ptr<T> shared_entry(Integer row, Integer column) const {
        // An empty table has no storage to point into.
        return {first_, first_ ? &(*this)(row, column) : nullptr};
    }
    Array<T> row(Integer row) const { return {shared_entry(row, 0), column_count_, column_stride_}; }
    Array<T> column(Integer column) const { return {shared_entry(0, column), row_count_, row_stride_}; }
    /// Column after column: a view if the entries are evenly spaced, and otherwise a copy.
    Array<T> entries() const;
    Array<T> diagonal() const { return {first_, std::min(row_count_, column_count_), row_stride_ + column_stride_}; }
    /// The first rows of the first columns.
    DenseMatrix corner(Integer row_count, Integer column_count) const {
        return {first_, row_count, column_count, row_stride_, column_stride_};
    }
    /// Not conjugated.
    DenseMatrix transposed() const { return {first_, column_count_, row_count_, column_stride_, row_stride_}; }
    /// Entry (0, 0).
    T* data() const { return first_.get(); }
    const std::shared_ptr<T>& shared_data() const { return first_; }

    /// Keeps the entries in their places and adds zeros. Throws an Error for a view.
    void resize(Integer row_count, Integer column_count);
    /// A whole table takes the sizes of `source`; a view must have them. The two may overlap.
    void assign(const DenseMatrix& source);

private:
    std::shared_ptr<T> first_;
    Integer row_count_ = 0;
    Integer column_count_ = 0;
    Integer row_stride_ = 1;
    Integer column_stride_ = 0;
    /// How many entries there is room for, if `resize` made the storage.
    Integer capacity_ = 0;
    bool is_view_ = false;
};

extern template class DenseMatrix<Integer>;
extern template class DenseMatrix<double>;
extern template class DenseMatrix<Complex>;

} // namespace ritz
