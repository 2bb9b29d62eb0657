#include "algebra/iterative/incomplete.hpp"

#include "algebra/sparse/row_builder.hpp"
#include "algebra/sparse/sparse_operations.hpp"
#include "algebra/vector_operations.hpp"
#include "base/error.hpp"

#include <map>

namespace ritz {
namespace {

template <class Scalar>
void require_square(const SparseMatrix<Scalar>& matrix) {
    if (matrix.row_count() != matrix.column_count())
        fail("this matrix has {} rows and {} columns, and must be square", matrix.row_count(), matrix.column_count());
}

/// Gaussian elimination, one row after another (Saad, Iterative Methods for Sparse Linear Systems, chapter 10).
template <class Scalar>
class Elimination {
public:
    Elimination(const SparseMatrix<Scalar>& matrix, const FillRule& fill)
        : matrix_(matrix), fill_(fill), lower_(matrix.row_count(), matrix.row_count()) {}

    IncompleteFactors<Scalar> run() {
        const Index size = matrix_.row_count();
        for (Index row = 0; row < size; ++row) store(row, eliminated(row));
        RowBuilder<Scalar> upper(size, size, std::ssize(upper_));
        for (Index row = 0; row < size; ++row) {
            for (const auto& [column, value] : upper_row(row)) upper.append(column, value);
            upper.end_row();
        }
        return {lower_.finish(), upper.finish()};
    }

private:
    struct Entry {
        Scalar value{};
        bool is_fill = true;
    };
    /// The entries before the diagonal are not yet divided by their pivots, so all have the row's units.
    using Row = std::map<Index, Entry>;

    std::span<const std::pair<Index, Scalar>> upper_row(Index row) const {
        return std::span(upper_).subspan(starts_[row], starts_[row + 1] - starts_[row]);
    }

    Row eliminated(Index row) const {
        Row entries{{row, {0, false}}};
        double length = 0;
        for_each_in_row(matrix_, row, [&](Index column, Scalar value) {
            entries[column] = {value, false};
            length = std::hypot(length, std::abs(value));
        });
        const auto is_small = [&](const auto& entry) {
            return entry.second.is_fill && std::abs(entry.second.value) <= fill_.threshold * length;
        };
        for (auto entry = entries.begin(); entry->first < row; ++entry) {
            if (is_small(*entry)) continue;
            const auto pivot_row = upper_row(entry->first);
            const Scalar factor = entry->second.value / pivot_row.front().second;
            for (const auto& [column, value] : pivot_row.subspan(1))
                if (fill_.most_entries > 0 || entries.contains(column)) entries[column].value -= factor * value;
        }
        std::erase_if(entries, is_small);
        limit_fill(entries, 0, row);
        limit_fill(entries, row, matrix_.column_count());
        return entries;
    }

    void limit_fill(Row& entries, Index first, Index end) const {
        std::vector<std::pair<double, Index>> sizes;
        for (const auto& [column, entry] : entries)
            if (entry.is_fill && column >= first && column < end && !std::isnan(std::abs(entry.value)))
                sizes.emplace_back(std::abs(entry.value), column);
        std::ranges::sort(sizes, std::greater());
        for (std::size_t k = fill_.most_entries; k < sizes.size(); ++k) entries.erase(sizes[k].second);
    }

    void store(Index row, const Row& entries) {
        if (const double pivot = std::abs(entries.at(row).value); pivot == 0 || !std::isfinite(pivot))
            throw Error(fmt::format("the incomplete factorisation meets a pivot of {} in row {}", pivot, row),
                        "it exchanges no rows: add a little to the diagonal, or use a direct solver");
        for (const auto& [column, entry] : entries) {
            if (column < row)
                lower_.append(column, entry.value / upper_row(column).front().second);
            else
                upper_.emplace_back(column, entry.value);
        }
        lower_.append(row, 1);
        lower_.end_row();
        starts_.push_back(upper_.size());
    }

    const SparseMatrix<Scalar>& matrix_;
    FillRule fill_;
    RowBuilder<Scalar> lower_;
    std::vector<std::pair<Index, Scalar>> upper_;
    std::vector<std::size_t> starts_{0};
};

/// The places of a row's entries off the diagonal, and the entry on it.
template <class Scalar>
struct TriangleRow {
    TriangleRow(const SparseMatrix<Scalar>& matrix, Index row, bool is_lower)
        : first(matrix.pattern->row_starts[row]), end(matrix.pattern->row_starts[row + 1]) {
        const Index place = first == end ? no_index : is_lower ? --end : first++;
        if (place == no_index || matrix.pattern->columns[place] != row || matrix.values[place] == Scalar{})
            fail("row {} shows that this matrix is not {} triangular factor", row, is_lower ? "a lower" : "an upper");
        diagonal = matrix.values[place];
    }

    Index first, end;
    Scalar diagonal;
};

template <class Scalar>
void require_fit(const SparseMatrix<Scalar>& factor, std::size_t size) {
    require_square(factor);
    if (std::cmp_not_equal(size, factor.row_count()))
        fail("a factor of order {} cannot solve for an array of size {}", factor.row_count(), size);
}

template <class Scalar>
void substitute(const SparseMatrix<Scalar>& factor, Index row, bool is_lower, std::span<Scalar> x) {
    const TriangleRow entries(factor, row, is_lower);
    Scalar rest = x[row];
    for (Index k = entries.first; k < entries.end; ++k) rest -= factor.values[k] * x[factor.pattern->columns[k]];
    x[row] = rest / entries.diagonal;
}

} // namespace

template <class Scalar>
IncompleteFactors<Scalar> incomplete_lu(const SparseMatrix<Scalar>& matrix, const FillRule& fill) {
    require_square(matrix);
    return Elimination(matrix, fill).run();
}

template <class Scalar>
SparseMatrix<Scalar> incomplete_cholesky(const SparseMatrix<Scalar>& matrix) {
    require_square(matrix);
    std::vector<Triplet<Scalar>> mirrored;
    for_each_entry(matrix, [&](Index row, Index column, Scalar value) {
        if (column <= row) mirrored.push_back({row, column, value});
        if (column < row) mirrored.push_back({column, row, conjugate(value)});
    });
    // For a Hermitian matrix U is D L^H.
    const auto [lower, upper] = incomplete_lu(from_triplets(matrix.row_count(), matrix.row_count(), mirrored));
    const std::vector<Scalar> pivots = diagonal(upper);
    constexpr double rounding = 1e-8;
    for (Index row = 0; row < matrix.row_count(); ++row)
        if (std::abs(std::imag(pivots[row])) >= rounding * std::real(pivots[row]))
            throw Error(fmt::format("the incomplete Cholesky factorisation has no positive pivot in row {}", row),
                        "it needs a Hermitian matrix with a strong positive diagonal; `iLU` takes others");
    return changed(lower, [&](Index /*row*/, Index column, Scalar value) {
        return std::optional<Scalar>(value * std::sqrt(std::real(pivots[column])));
    });
}

template <class Scalar>
void solve_lower(const SparseMatrix<Scalar>& lower, VectorSpan<Scalar> x, Orientation orientation) {
    require_fit(lower, x.size());
    if (orientation == Orientation::plain) {
        for (Index row = 0; row < lower.row_count(); ++row) substitute(lower, row, true, x);
        return;
    }
    for (Index row = lower.row_count(); row-- > 0;) {
        const TriangleRow entries(lower, row, true);
        x[row] /= conjugate(entries.diagonal);
        for (Index k = entries.first; k < entries.end; ++k)
            x[lower.pattern->columns[k]] -= conjugate(lower.values[k]) * x[row];
    }
}

template <class Scalar>
void solve_upper(const SparseMatrix<Scalar>& upper, VectorSpan<Scalar> x) {
    require_fit(upper, x.size());
    for (Index row = upper.row_count(); row-- > 0;) substitute(upper, row, false, x);
}

#define RITZ_INSTANTIATE(Scalar)                                                                                       \
    template IncompleteFactors<Scalar> incomplete_lu(const SparseMatrix<Scalar>&, const FillRule&);                    \
    template SparseMatrix<Scalar> incomplete_cholesky(const SparseMatrix<Scalar>&);                                    \
    template void solve_lower(const SparseMatrix<Scalar>&, VectorSpan<Scalar>, Orientation);                           \
    template void solve_upper(const SparseMatrix<Scalar>&, VectorSpan<Scalar>);
RITZ_INSTANTIATE(double)
RITZ_INSTANTIATE(Complex)

} // namespace ritz
