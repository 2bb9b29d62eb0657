#include "values/arrays/dense_matrix.hpp"

#include "base/error.hpp"
#include "base/memory.hpp"

#include <algorithm>
#include <utility>

namespace ritz {

template <class T>
DenseMatrix<T>::DenseMatrix(Integer row_count, Integer column_count)
    : row_count_(row_count), column_count_(column_count), column_stride_(row_count) {
    constexpr double surely_fits = 1 << 20;
    if (row_count < 0 || column_count < 0)
        fail("an array cannot have the negative size {} by {}", row_count, column_count);
    // Loops go through every column, even of a table that has no rows.
    const double size =
        std::max(1.0, static_cast<double>(row_count)) * std::max(1.0, static_cast<double>(column_count));
    if (size > surely_fits)
        require_memory(size * sizeof(T), fmt::format("an array of {} by {} entries", row_count, column_count));
    first_ = Array<T>(row_count * column_count).shared_data();
}

template <class T>
DenseMatrix<T>::DenseMatrix(const DenseMatrix& other) : DenseMatrix(other.row_count_, other.column_count_) {
    for (Integer j = 0; j < column_count_; ++j)
        for (Integer i = 0; i < row_count_; ++i) (*this)(i, j) = other(i, j);
}

template <class T>
DenseMatrix<T> DenseMatrix<T>::identity(Integer row_count, Integer column_count) {
    DenseMatrix table(row_count, column_count);
    table.diagonal().fill(1);
    return table;
}

template <class T>
Array<T> DenseMatrix<T>::entries() const {
    if (column_count_ > 1 && column_stride_ != row_count_ * row_stride_) return DenseMatrix(*this).entries();
    return {first_, row_count_ * column_count_, row_stride_};
}

template <class T>
void DenseMatrix<T>::resize(Integer row_count, Integer column_count) {
    if (row_count == row_count_ && column_count == column_count_) return;
    if (is_view_) fail("this array is part of something else, so its size cannot change");
    const bool gains_columns = row_count == row_count_ && row_count > 0 && column_count > column_count_;
    // Spare columns have never been used, so they hold zeros.
    if (gains_columns && column_count <= capacity_ / row_count && first_.use_count() == 1) {
        column_count_ = column_count;
        return;
    }
    DenseMatrix resized(row_count,
                        std::max(column_count, gains_columns ? column_count_ + column_count_ / 4 : column_count));
    resized.capacity_ = row_count * std::exchange(resized.column_count_, column_count);
    if (const Integer kept = std::min(row_count, row_count_); kept > 0)
        for (Integer j = 0; j < std::min(column_count, column_count_); ++j)
            std::copy_n(&(*this)(0, j), kept, &resized(0, j));
    *this = std::move(resized);
}

template <class T>
void DenseMatrix<T>::assign(const DenseMatrix& source) {
    DenseMatrix copy(source);
    if (row_count_ == source.row_count_ && column_count_ == source.column_count_) {
        for (Integer j = 0; j < column_count_; ++j) column(j).assign(copy.column(j));
        return;
    }
    if (is_view_)
        fail("{} by {} values cannot be assigned to a block of {} by {}", source.row_count_, source.column_count_,
             row_count_, column_count_);
    *this = std::move(copy);
}

template class DenseMatrix<Integer>;
template class DenseMatrix<double>;
template class DenseMatrix<Complex>;

} // namespace ritz
