#include "values/sparse/matrix.hpp"

#include "algebra/sparse/origin.hpp"
#include "algebra/sparse/row_builder.hpp"
#include "algebra/sparse/ties.hpp"

namespace ritz {

namespace {

/// An entry that waits costs as much as this many rows or entries of a whole matrix.
constexpr Integer cost_of_waiting = 16;

} // namespace

template <class Scalar>
Matrix<Scalar>::Matrix(Integer row_count, Integer column_count, const std::vector<Triplet<Scalar>>& entries) {
    if (cost_of_waiting * std::ssize(entries) > row_count) {
        replace_entries(from_triplets(row_count, column_count, entries));
        return;
    }
    resize(row_count, column_count);
    for (const auto& [row, column, value] : entries)
        if (const auto [known, is_new] = additions_.try_emplace({row, column}, value); !is_new) known->second += value;
}

template <class Scalar>
const MatrixShare<Scalar>& Matrix<Scalar>::share() const {
    is_published_ = true;
    const bool grows = has_grown();
    if (additions_.empty() && edited_conditions_.empty() && !grows) return entries_;
    std::vector<Triplet<Scalar>> added;
    added.reserve(additions_.size());
    for (const auto& [place, value] : additions_) added.push_back({place.first, place.second, value});
    const SparseMatrix<Scalar>& stored = *entries_.part();
    SparseMatrix<Scalar> sum =
        added.empty() && !grows ? stored : extended(stored, Index(row_count()), Index(column_count()), added);
    sum.origin = origin_after_edit(grows ? nullptr : stored.origin, std::exchange(edited_conditions_, {}));
    additions_.clear();
    return entries_ = entries_.with_part(std::move(sum));
}

template <class Scalar>
void Matrix<Scalar>::multiply(VectorView<Scalar> x, VectorSpan<Scalar> y, ThreadPool& pool,
                              Orientation orientation) const {
    // A few entries may go on waiting, since taking them in costs as much as a product.
    if (has_grown() || additions_.size() * additions_.size() > entries_.part()->values.size()) share();
    entries_.multiply(x, y, pool, orientation);
    for (const auto& [place, value] : additions_)
        if (orientation == Orientation::plain)
            y[place.first] += value * x[place.second];
        else
            y[place.second] += conjugate(value) * x[place.first];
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
    if (row >= entries_.row_count()) return no_index;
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
Integer Matrix<Scalar>::gather_entry_count() const {
    if (!entries_.is_whole()) gather();
    return std::ssize(entries_.part()->values) + std::ssize(additions_);
}

template <class Scalar>
void Matrix<Scalar>::resize(Integer row_count, Integer column_count) {
    if (row_count != this->row_count() || column_count != this->column_count())
        require_no_ties(entries_.origin(), "be resized");
    if (row_count < this->row_count() || column_count < this->column_count())
        return replace_entries(resized(*gather(), row_count, column_count));
    check_matrix_size(row_count, column_count, gather_entry_count());
    least_row_count_ = static_cast<Index>(row_count);
    least_column_count_ = static_cast<Index>(column_count);
}

template <class Scalar>
template <class Visit>
void Matrix<Scalar>::for_each_stored(const Visit& visit) const {
    for_each_entry(*entries_.part(), visit);
    for (const auto& [place, value] : additions_) visit(place.first, place.second, value);
}

template <class Scalar>
bool Matrix<Scalar>::is_small_beside(const Matrix& block, Index row) const {
    const bool is_small = cost_of_waiting * block.gather_entry_count() < gather_entry_count() + row_count();
    // The sum may inherit the origin of a block.
    if (!is_small || block.entries_.origin() || &block == this) return false;
    bool meets_condition = false;
    if (const OriginPtr& origin = entries_.origin())
        block.for_each_stored([&](Index i, Index, Scalar) { meets_condition |= origin->is_condition(row + i); });
    return !meets_condition;
}

template <class Scalar>
void Matrix<Scalar>::add(Scalar factor, const Matrix& block, Index row, Index column) {
    const bool fits = row + block.row_count() <= row_count() && column + block.column_count() <= column_count();
    if (fits && is_small_beside(block, row))
        return block.for_each_stored([&](Index i, Index j, Scalar value) {
            set(row + i, column + j, gather_entry(row + i, column + j) + factor * value);
        });
    const bool covers = fits && block.row_count() == row_count() && block.column_count() == column_count();
    replace_entries(covers ? linear_combination<Scalar>(1, *gather(), factor, *block.gather())
                           : from_blocks<Scalar>(row_count(), column_count(),
                                                 {{gather().get()}, {block.gather().get(), row, column, factor}}));
}

template <class Scalar>
void Matrix<Scalar>::replace_entries(SparseMatrix<Scalar> entries) {
    entries_ = MatrixPtr<Scalar>(std::make_shared<SparseMatrix<Scalar>>(std::move(entries)));
    least_row_count_ = least_column_count_ = 0;
    additions_.clear();
    edited_conditions_.clear();
}

template class Matrix<double>;
template class Matrix<Complex>;

} // namespace ritz
