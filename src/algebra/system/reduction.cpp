#include "algebra/system/reduction.hpp"

#include "algebra/failures.hpp"
#include "algebra/sparse/origin.hpp"
#include "algebra/sparse/row_builder.hpp"
#include "algebra/system/fields.hpp"
#include "algebra/vector_operations.hpp"

namespace ritz {
namespace {

template <class Scalar>
Scalar oriented(Scalar value, Orientation orientation) {
    return orientation == Orientation::plain ? value : conjugate(value);
}

bool is_lone(const OriginPtr& origin, Index unknown) {
    return origin && origin->layout &&
           std::binary_search(origin->layout->lone.begin(), origin->layout->lone.end(), unknown);
}

} // namespace

template <class Scalar>
RowSummary<Scalar>::RowSummary(const MatrixShare<Scalar>& matrix)
    : diagonal(matrix.row_count()), others(matrix.row_count()) {
    for (Index row = 0; row < matrix.row_count(); ++row) {
        double sum = 0;
        for_each_in_row(*matrix.part(), row, [&](Index column, Scalar value) {
            if (column == row)
                diagonal[row] = value;
            else
                sum += magnitude(value);
        });
        others[row] = sum;
    }
    matrix.sum(std::span(diagonal));
    matrix.sum(std::span(others));
}

template <class Scalar>
Reduction<Scalar>::Reduction(const MatrixShare<Scalar>& matrix, const RowSummary<Scalar>& rows) {
    std::vector<char> penalised(matrix.row_count());
    if (matrix.origin())
        for (const Index row : matrix.origin()->penalised) penalised[row] = true;
    // Until the free unknowns are counted, a fixed row has here the complement of its place in `fixed_`.
    std::vector<Index>& numbers = free_.places;
    numbers.resize(matrix.row_count());
    for (Index row = 0; row < matrix.row_count(); ++row) {
        if (!std::isfinite(rows.others[row] + magnitude(rows.diagonal[row]))) fail_not_finite(row);
        const bool fixed = rows.diagonal[row] != 0.0 && (penalised[row] || rows.others[row] == 0);
        numbers[row] = fixed ? ~static_cast<Index>(fixed_.size()) : row;
        if (fixed) fixed_.push_back({row, rows.diagonal[row], penalised[row] != 0});
    }
    if (!fixed_.empty())
        for_each_entry(*matrix.part(), [&](Index row, Index column, Scalar value) {
            if ((numbers[row] | numbers[column]) >= 0 || row == column || value == 0.0) return;
            if (numbers[row] < 0) row_couplings_.push_back({~numbers[row], column, value});
            if (numbers[column] < 0) column_couplings_.push_back({~numbers[column], row, value});
        });
    find_stranded(matrix, rows);
    for (const Index row : stranded_) numbers[row] = no_index;
    free_.rows.reserve(matrix.row_count() - fixed_.size());
    for (Index row = 0; row < matrix.row_count(); ++row) {
        numbers[row] = numbers[row] < 0 ? no_index : free_.count();
        if (numbers[row] != no_index) free_.rows.push_back(row);
    }
}

template <class Scalar>
void Reduction<Scalar>::find_stranded(const MatrixShare<Scalar>& matrix, const RowSummary<Scalar>& rows) {
    if (std::find(rows.diagonal.begin(), rows.diagonal.end(), Scalar{}) == rows.diagonal.end()) return;
    const std::vector<Index>& numbers = free_.places;
    // For each row: whether its unknown meets a free one, and whether a condition may have cleared it.
    std::vector<double> marks(2 * std::size_t(matrix.row_count()));
    const std::span meets_free = std::span(marks).first(matrix.row_count());
    const std::span beside_condition = std::span(marks).last(matrix.row_count());
    const bool has_cleared = matrix.origin() && !matrix.origin()->cleared.empty();
    for_each_entry(*matrix.part(), [&](Index row, Index column, Scalar value) {
        if ((numbers[row] | numbers[column]) >= 0) {
            if (value != 0.0) meets_free[row] = meets_free[column] = 1;
        } else if (has_cleared) {
            beside_condition[row] = 1;
        }
    });
    matrix.sum(std::span(marks));
    for (Index row = 0; row < matrix.row_count(); ++row) {
        if (rows.diagonal[row] != 0.0) continue;
        if (rows.others[row] == 0 &&
            (meets_free[row] != 0 || (beside_condition[row] == 0 && !is_lone(matrix.origin(), row))))
            fail_singular(fmt::format("row {} is zero", row));
        if (meets_free[row] == 0) stranded_.push_back(row);
    }
}

template <class Scalar>
std::vector<Index> Reduction<Scalar>::held() const {
    std::vector<Index> rows = stranded_;
    for (const FixedRow& fixed : fixed_) rows.push_back(fixed.row);
    return rows;
}

template <class Scalar>
void Reduction<Scalar>::clear_held(std::span<Scalar> vector) const {
    for (const FixedRow& fixed : fixed_) vector[fixed.row] = 0;
    for (const Index row : stranded_) vector[row] = 0;
}

template <class Scalar>
std::vector<Scalar> Reduction<Scalar>::right_side(const MatrixShare<Scalar>& matrix, std::span<const Scalar> b,
                                                  Orientation orientation) const {
    std::vector<Scalar> values;
    values.reserve(fixed_.size());
    for (const FixedRow& fixed : fixed_) values.push_back(b[fixed.row] / oriented(fixed.diagonal, orientation));
    std::vector<Scalar> right = matrix.is_whole() ? std::vector(b.begin(), b.end()) : std::vector<Scalar>(b.size());
    if (std::ranges::any_of(values, [](Scalar value) { return value != 0.0; }))
        for (const auto& [place, row, value] : in_fixed_columns(orientation))
            right[row] -= oriented(value, orientation) * values[place];
    if (!matrix.is_whole()) {
        matrix.sum(std::span(right));
        add_multiple<Scalar>(1, b, right);
    }
    clear_held(right);
    return right;
}

template <class Scalar>
Index Reduction<Scalar>::complete(const MatrixShare<Scalar>& matrix, std::span<const Scalar> b, std::span<Scalar> x,
                                  Orientation orientation) const {
    if (fixed_.empty()) return no_index;
    for (const FixedRow& fixed : fixed_) x[fixed.row] = b[fixed.row] / oriented(fixed.diagonal, orientation);
    std::vector<Scalar> others(fixed_.size());
    for (const auto& [place, column, value] : in_fixed_rows(orientation))
        others[place] += oriented(value, orientation) * x[column];
    matrix.sum(std::span(others));
    // Scripts read reactions from the little by which a penalty lets its unknown move. It must stay little.
    constexpr double rounding = 1e-15;
    const Fields fields(matrix.origin());
    // Shifts are nearly always so small that a sample of the fields shows it.
    constexpr Index sampling_step = 61;
    std::vector<double> sizes = fields.largest<Scalar>(x, sampling_step);
    bool are_sampled = true;
    for (std::size_t place = 0; place < fixed_.size(); ++place) {
        const FixedRow& fixed = fixed_[place];
        const Scalar shift = others[place] / oriented(fixed.diagonal, orientation);
        const auto applies = [&] {
            return !fixed.penalised || magnitude(shift) <= rounding * sizes[fields.of(fixed.row)];
        };
        if (!applies() && std::exchange(are_sampled, false)) sizes = fields.largest<Scalar>(x);
        if (applies()) x[fixed.row] -= shift;
    }
    return stranded_.empty() ? no_index : contradicted_row(matrix, b, x, orientation);
}

template <class Scalar>
Index Reduction<Scalar>::contradicted_row(const MatrixShare<Scalar>& matrix, std::span<const Scalar> b,
                                          std::span<const Scalar> x, Orientation orientation) const {
    constexpr double tolerance = 1e-10;
    const Fields fields(matrix.origin());
    const std::vector<double> sizes = fields.largest<Scalar>(x);
    std::vector<Scalar> sums(stranded_.size());
    std::vector<double> terms(stranded_.size());
    for (const auto& [place, row, value] : in_fixed_columns(orientation)) {
        if (free_.contains(row)) continue;
        const auto found = std::lower_bound(stranded_.begin(), stranded_.end(), row);
        if (found == stranded_.end() || *found != row) continue;
        sums[found - stranded_.begin()] += oriented(value, orientation) * x[fixed_[place].row];
        terms[found - stranded_.begin()] += magnitude(value) * sizes[fields.of(fixed_[place].row)];
    }
    matrix.sum(std::span(sums));
    matrix.sum(std::span(terms));
    for (std::size_t place = 0; place < stranded_.size(); ++place)
        if (magnitude(b[stranded_[place]] - sums[place]) > tolerance * terms[place]) return stranded_[place];
    return no_index;
}

template struct RowSummary<double>;
template struct RowSummary<Complex>;
template class Reduction<double>;
template class Reduction<Complex>;

} // namespace ritz
