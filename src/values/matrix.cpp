#include "values/matrix.hpp"

#include "algebra/sparse/shared_matrix.hpp"
#include "algebra/sparse/sparse_operations.hpp"

namespace ritz {

template <class Scalar>
const MatrixPtr<Scalar>& Matrix<Scalar>::entries() const {
    if (entries_->ranks) entries_ = whole_matrix(entries_);
    if (additions_.empty()) return entries_;
    std::vector<Triplet<Scalar>> added;
    for (const auto& [place, value] : additions_) added.push_back({place.first, place.second, value});
    entries_ = std::make_shared<SparseMatrix<Scalar>>(
        linear_combination<Scalar>(1, *entries_, 1, from_triplets(row_count(), column_count(), added)));
    additions_.clear();
    return entries_;
}

template <class Scalar>
Index Matrix<Scalar>::find(Integer row, Integer column) const {
    if (row < 0 || row >= row_count() || column < 0 || column >= column_count())
        fail("the index ({}, {}) is out of range for a {} x {} matrix", row, column, row_count(), column_count());
    if (entries_->ranks) entries_ = whole_matrix(entries_);
    return find_entry(*entries_->pattern, static_cast<Index>(row), static_cast<Index>(column));
}

template <class Scalar>
Scalar Matrix<Scalar>::get(Integer row, Integer column) const {
    if (const Index entry = find(row, column); entry != no_index) return entries_->values[entry];
    const auto added = additions_.find({row, column});
    return added != additions_.end() ? added->second : 0;
}

template <class Scalar>
void Matrix<Scalar>::set(Integer row, Integer column, Scalar value) {
    const Index entry = find(row, column);
    if (entry == no_index) {
        additions_[{row, column}] = value;
        return;
    }
    if (entries_.use_count() > 1 || own_copy_.lock() != entries_) {
        const auto copy = std::make_shared<SparseMatrix<Scalar>>(*entries_);
        own_copy_ = copy;
        entries_ = copy;
    }
    own_copy_.lock()->values[entry] = value;
}

template <class Scalar>
void Matrix<Scalar>::replace_entries(SparseMatrix<Scalar> entries) {
    entries_ = std::make_shared<SparseMatrix<Scalar>>(std::move(entries));
    additions_.clear();
}

template class Matrix<double>;
template class Matrix<Complex>;

} // namespace ritz
