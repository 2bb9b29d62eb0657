#include "algebra/sparse/ties.hpp"

#include "algebra/sparse/row_builder.hpp"
#include "algebra/vector_operations.hpp"
#include "base/assert.hpp"
#include "base/error.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace ritz {
namespace {

/// A smaller value counts as 0, which leaves room for a script to scale its right side.
constexpr double smallest_value = 0x1p-140;

bool takes_loads(const Tie& tie) {
    return magnitude(tie.scale) > largest_load;
}

bool have_same_terms(const Tie& first, const Tie& second) {
    constexpr double rounding = 1e-12;
    return std::ranges::equal(first.terms, second.terms, [](const Tie::Term& a, const Tie::Term& b) {
        return a.column == b.column && magnitude(a.weight - b.weight) <= rounding * magnitude(a.weight);
    });
}

[[noreturn]] void fail_tied_twice(Index row) {
    throw Error(fmt::format("the matrices of this sum hold different equations of `on` for the unknown {}", row),
                "put all the equations in one `varf`");
}

/// The rows of T^H A T, one after another.
template <class Scalar>
class UntiedRows {
public:
    explicit UntiedRows(const SparseMatrix<Scalar>& matrix)
        : matrix_(matrix), tie_of_(matrix.row_count()), sums_(matrix.row_count()),
          met_in_(matrix.row_count(), no_index) {
        for (const Tie& tie : matrix.origin->ties) {
            tie_of_[tie.row] = &tie;
            for (const auto& [column, weight] : tie.terms)
                if (!matrix.origin->is_condition(column))
                    shares_.push_back({column, tie.row, narrowed<Scalar>(conjugate(weight))});
        }
        std::ranges::stable_sort(shares_, {}, &Triplet<Scalar>::row);
    }

    void append(Index row, RowBuilder<Scalar>& builder) {
        if (tie_of_[row] != nullptr) return builder.append(row, 1);
        columns_.clear();
        add_row(row, row, 1);
        for (; next_share_ < shares_.size() && shares_[next_share_].row == row; ++next_share_)
            add_row(row, shares_[next_share_].column, shares_[next_share_].value);
        if (!std::ranges::is_sorted(columns_)) std::ranges::sort(columns_);
        for (const Index column : columns_) builder.append(column, std::exchange(sums_[column], 0));
    }

private:
    void add_row(Index row, Index source, Scalar factor) {
        const auto add = [&](Index column, Scalar value) {
            RITZ_ASSERT(tie_of_[column] == nullptr);
            if (std::exchange(met_in_[column], row) != row) columns_.push_back(column);
            sums_[column] += factor * value;
        };
        for_each_in_row(matrix_, source, [&](Index column, Scalar value) {
            if (tie_of_[column] == nullptr) return add(column, value);
            for (const Tie::Term& term : tie_of_[column]->terms)
                add(term.column, narrowed<Scalar>(term.weight) * value);
        });
    }

    const SparseMatrix<Scalar>& matrix_;
    std::vector<const Tie*> tie_of_;
    /// The entries of T^H off its diagonal, by rows.
    std::vector<Triplet<Scalar>> shares_;
    std::size_t next_share_ = 0;
    std::vector<Scalar> sums_;
    std::vector<Index> met_in_;
    std::vector<Index> columns_;
};

} // namespace

std::span<const Tie> ties_of(const OriginPtr& origin) {
    return origin ? std::span<const Tie>(origin->ties) : std::span<const Tie>();
}

void require_no_ties(const OriginPtr& origin, std::string_view action) {
    if (!ties_of(origin).empty())
        throw Error(fmt::format("a matrix that holds an equation of `on` cannot {}", action),
                    "the equation is not among its entries, and would be lost: use a `varf` without it");
}

void add_ties(std::vector<Tie>& sum, std::span<const Tie> ties, Index first, Complex factor) {
    if (ties.empty()) return;
    std::map<Index, Tie> by_row;
    for (Tie& tie : sum) by_row.emplace(tie.row, std::move(tie));
    for (Tie tie : ties) {
        tie.row += first;
        tie.scale *= factor;
        for (Tie::Term& term : tie.terms) term.column += first;
        if (tie.scale == 0.0) continue;
        const auto [known, is_new] = by_row.emplace(tie.row, tie);
        if (is_new) continue;
        if (!have_same_terms(known->second, tie)) fail_tied_twice(tie.row);
        if ((known->second.scale += tie.scale) == 0.0) by_row.erase(known);
    }
    sum.clear();
    for (auto& [row, tie] : by_row) {
        for (const Tie::Term& term : tie.terms)
            if (by_row.contains(term.column)) fail_tied_twice(term.column);
        sum.push_back(std::move(tie));
    }
}

Complex entry_for(const Tie& tie, Complex value) {
    return takes_loads(tie) && magnitude(value) < smallest_value ? 0 : tie.scale * value;
}

template <class Scalar>
void pass_on_loads(const MatrixOrigin& origin, std::span<Scalar> b) {
    for (const Tie& tie : origin.ties) {
        const Scalar load = std::exchange(b[tie.row], 0);
        for (const auto& [column, weight] : tie.terms)
            if (!origin.is_condition(column)) b[column] += narrowed<Scalar>(conjugate(weight)) * load;
    }
}

template <class Scalar>
void follow_ties(std::span<const Tie> ties, std::span<Scalar> x) {
    for (const Tie& tie : ties)
        for (const auto& [column, weight] : tie.terms) x[tie.row] += narrowed<Scalar>(weight) * x[column];
}

template <class Scalar>
SparseMatrix<Scalar> eliminate_ties(const SparseMatrix<Scalar>& matrix) {
    RITZ_ASSERT(matrix.origin && matrix.row_count() == matrix.column_count());
    UntiedRows<Scalar> rows(matrix);
    RowBuilder<Scalar> builder(matrix.row_count(), matrix.column_count(),
                               std::ssize(matrix.values) + std::ssize(matrix.origin->ties));
    for (Index row = 0; row < matrix.row_count(); ++row) {
        rows.append(row, builder);
        builder.end_row();
    }
    SparseMatrix<Scalar> untied = builder.finish();
    MatrixOrigin origin = *matrix.origin;
    for (const Tie& tie : std::exchange(origin.ties, {})) origin.cleared.push_back(tie.row);
    std::ranges::sort(origin.cleared);
    untied.origin = std::make_shared<MatrixOrigin>(std::move(origin));
    return untied;
}

template <class Scalar>
UntiedSystem<Scalar>::UntiedSystem(const MatrixShare<Scalar>& matrix, std::span<const Scalar> b,
                                   Orientation orientation, ThreadPool& pool)
    : ties_(matrix.origin()->ties), values_(b.size()), right_side_(b.begin(), b.end()) {
    bool has_values = false;
    for (const Tie& tie : ties_) {
        if (b[tie.row] == 0.0 || (takes_loads(tie) && magnitude(b[tie.row]) < largest_load)) continue;
        const Complex scale = orientation == Orientation::plain ? tie.scale : conjugate(tie.scale);
        values_[tie.row] = std::exchange(right_side_[tie.row], 0) / narrowed<Scalar>(scale);
        has_values = true;
    }
    if (has_values) {
        std::vector<Scalar> product(b.size());
        matrix.multiply(values_, product, pool, orientation);
        // The entry of a plain condition is its value, and takes no other term.
        for (const Index row : matrix.origin()->penalised) product[row] = 0;
        add_multiple<Scalar>(-1, product, right_side_);
    }
    pass_on_loads<Scalar>(*matrix.origin(), right_side_);
}

template <class Scalar>
void UntiedSystem<Scalar>::complete(std::span<Scalar> x) const {
    for (const Tie& tie : ties_) x[tie.row] = values_[tie.row];
    follow_ties(ties_, x);
}

#define RITZ_INSTANTIATE(Scalar)                                                                                       \
    template void pass_on_loads(const MatrixOrigin&, std::span<Scalar>);                                               \
    template void follow_ties(std::span<const Tie>, std::span<Scalar>);                                                \
    template SparseMatrix<Scalar> eliminate_ties(const SparseMatrix<Scalar>&);                                         \
    template class UntiedSystem<Scalar>;
RITZ_INSTANTIATE(double)
RITZ_INSTANTIATE(Complex)

} // namespace ritz
