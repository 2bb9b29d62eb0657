#include "values/matrix.hpp"

#include "algebra/sparse/origin.hpp"

namespace ritz {

template <class Scalar>
const MatrixShare<Scalar>& Matrix<Scalar>::share() const {
    is_published_ = true;
    if (additions_.empty() && edited_conditions_.empty()) return entries_;
    std::vector<Triplet<Scalar>> added;
    for (const auto& [place, value] : additions_) added.push_back({place.first, place.second, value});
    const SparseMatrix<Scalar>& stored = *entries_.part();
    SparseMatrix<Scalar> sum =
        added.empty() ? stored
                      : linear_combination<Scalar>(1, stored, 1, from_triplets(row_count(), column_count(), added));
    sum.origin = origin_after_edit(stored.origin, std::exchange(edited_conditions_, {}));
    additions_.clear();
    return entries_ = entries_.with_part(std::move(sum));
}

template <class Scalar>
const MatrixPtr<Scalar>& Matrix<Scalar>::gather() const {
    if (!entries_.is_whole()) entries_ = entries_.gather();
    return share().part();
}

template <class Scalar>
Index Matrix<Scalar>::gather_and_find(Integer row, Integer column) const {
    if (row < 0 || row >= row_count() || column < 0 || column >= column_count())
        fail("the index ({}, {}) is out of range for a {} x {} matrix", row, column, row_count(), column_count());
    if (!entries_.is_whole()) gather();
    return find_entry(*entries_.part()->pattern, static_cast<Index>(row), static_cast<Index>(column));
}

template <class Scalar>
Scalar Matrix<Scalar>::gather_entry(Integer row, Integer column) const {
    if (const Index entry = gather_and_find(row, column); entry != no_index) return entries_.part()->values[entry];
    const auto added = additions_.find({row, column});
    return added != additions_.end() ? added->second : 0;
}

template <class Scalar>
void Matrix<Scalar>::set(Integer row, Integer column, Scalar value) {
    const Index entry = gather_and_find(row, column);
    if (entry != no_index && value != 0.0 && entries_.part()->values[entry] == value) return;
    if (entries_.origin() && entries_.origin()->is_condition(static_cast<Index>(row)))
        edited_conditions_.push_back(static_cast<Index>(row));
    if (entry == no_index) {
        additions_[{row, column}] = value;
        return;
    }
    const bool is_own = entries_.part().use_count() == 1 && own_copy_.lock() == entries_.part();
    if (std::exchange(is_published_, false) || !is_own) {
        const auto copy = is_own ? std::make_shared<SparseMatrix<Scalar>>(std::move(*own_copy_.lock()))
                                 : std::make_shared<SparseMatrix<Scalar>>(*entries_.part());
        if (copy->origin && copy->origin->form) copy->origin = origin_after_edit(copy->origin, {});
        own_copy_ = copy;
        entries_ = MatrixPtr<Scalar>(copy);
    }
    own_copy_.lock()->values[entry] = value;
}

template <class Scalar>
void Matrix<Scalar>::replace_entries(SparseMatrix<Scalar> entries) {
    entries_ = MatrixPtr<Scalar>(std::make_shared<SparseMatrix<Scalar>>(std::move(entries)));
    additions_.clear();
    edited_conditions_.clear();
}

template class Matrix<double>;
template class Matrix<Complex>;

} // namespace ritz
