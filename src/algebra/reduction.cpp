#include "algebra/reduction.hpp"

#include "algebra/sparse/row_builder.hpp"
#include "algebra/vector_operations.hpp"
#include "base/error.hpp"

namespace ritz {
namespace {

template <class Scalar>
Scalar oriented(Scalar value, Orientation orientation) {
    return orientation == Orientation::plain ? value : conjugate(value);
}

template <class Scalar>
Triplet<Scalar> oriented(const Triplet<Scalar>& entry, Orientation orientation) {
    return orientation == Orientation::plain ? entry : Triplet<Scalar>{entry.column, entry.row, conjugate(entry.value)};
}

} // namespace

void fail_singular(const std::string& cause) {
    throw Error("the matrix is singular" + (cause.empty() ? cause : ": " + cause),
                "the system has no unique solution: look for a missing boundary condition, or for an unknown "
                "that no term of the form holds");
}

void fail_zero_row(Integer row) {
    fail_singular(fmt::format("row {} is zero", row));
}

void fail_not_finite(Integer row) {
    throw Error(fmt::format("row {} of the matrix has an entry that is not finite", row),
                "a coefficient may divide by zero, or take the root or logarithm of a negative number");
}

void check_solution(double unexplained, bool zero_pivot, const SolverOptions& options) {
    if (options.accepts_singular) return;
    if (zero_pivot && !(unexplained <= 1e-6)) fail_singular();
    if (unexplained > 1e-2 && options.warn)
        options.warn("the matrix is singular or nearly so, and the result does not solve the system: "
                     "a boundary condition may be missing");
}

template <class Scalar>
Reduction<Scalar>::Reduction(const SparseMatrix<Scalar>& matrix) {
    constexpr double dominance = 1e3;
    free_.places.assign(matrix.row_count(), no_index);
    free_.rows.reserve(matrix.row_count());
    for (Index row = 0; row < matrix.row_count(); ++row) {
        Scalar pivot = 0;
        double others = 0;
        for_each_in_row(matrix, row, [&](Index column, Scalar value) {
            if (column == row)
                pivot = value;
            else
                others += magnitude(value);
        });
        if (!std::isfinite(others + magnitude(pivot))) fail_not_finite(row);
        if (others + magnitude(pivot) == 0) fail_zero_row(row);
        if (fixes_unknown(magnitude(pivot), others)) {
            fixed_.push_back(row);
            diagonal_.push_back(pivot);
        } else {
            free_.places[row] = free_.count();
            free_.rows.push_back(row);
            if (dominance * others <= magnitude(pivot)) dominated_.push_back(row);
        }
    }
    if (fixed_.empty()) return;
    for_each_entry(matrix, [&](Index row, Index column, Scalar value) {
        if ((free_.places[row] == no_index || free_.places[column] == no_index) && row != column && value != 0.0)
            couplings_.push_back({row, column, value});
    });
}

template <class Scalar>
void Reduction<Scalar>::fix(std::span<const Scalar> b, std::span<Scalar> x, Orientation orientation) const {
    for (std::size_t i = 0; i < fixed_.size(); ++i) x[fixed_[i]] = b[fixed_[i]] / oriented(diagonal_[i], orientation);
}

template <class Scalar>
void Reduction<Scalar>::move_to_right_side(std::span<const Scalar> x, std::span<Scalar> b,
                                           Orientation orientation) const {
    for (const Triplet<Scalar>& coupling : couplings_) {
        const auto [row, column, value] = oriented(coupling, orientation);
        if (free_.places[row] != no_index) b[row] -= value * x[column];
    }
}

template <class Scalar>
void Reduction<Scalar>::complete(std::span<Scalar> x, Orientation orientation) const {
    std::vector<Scalar> shares(fixed_.size());
    std::size_t place = 0;
    for (const Triplet<Scalar>& coupling : couplings_) {
        const auto [row, column, value] = oriented(coupling, orientation);
        if (free_.places[row] != no_index) continue;
        if (fixed_[place] != row) place = std::lower_bound(fixed_.begin(), fixed_.end(), row) - fixed_.begin();
        shares[place] += value * x[column];
    }
    for (std::size_t i = 0; i < fixed_.size(); ++i) x[fixed_[i]] -= shares[i] / oriented(diagonal_[i], orientation);
}

template <class Scalar>
bool may_be_positive_definite(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free) {
    constexpr double rounding = 4e-15;
    const SparsityPattern& pattern = *matrix.pattern;
    const auto is_free = [&](Index entry) { return free.places[pattern.columns[entry]] != no_index; };
    std::vector<double> root(pattern.row_count);
    // Rows are met in order, so each row's entries above the diagonal are asked for in order too.
    std::vector<Index> next_above(pattern.row_count);
    for (const Index row : free.rows) {
        const Index middle = find_entry(pattern, row, row);
        if (middle == no_index) return false;
        const Scalar pivot = matrix.values[middle];
        if (!(std::real(pivot) > 0) || std::abs(std::imag(pivot)) > rounding * std::real(pivot)) return false;
        root[row] = std::sqrt(std::real(pivot));
        next_above[row] = middle + 1;
        for (Index entry = pattern.row_starts[row]; entry < middle; ++entry) {
            if (!is_free(entry)) continue;
            const Index column = pattern.columns[entry];
            Index& mirror = next_above[column];
            const Index end = pattern.row_starts[column + 1];
            while (mirror < end && !is_free(mirror)) ++mirror;
            if (mirror == end || pattern.columns[mirror] != row) return false;
            const Scalar difference = matrix.values[entry] - conjugate(matrix.values[mirror++]);
            if (magnitude(difference) > rounding * root[row] * root[column]) return false;
        }
    }
    for (const Index row : free.rows)
        for (Index entry = next_above[row]; entry < pattern.row_starts[row + 1]; ++entry)
            if (is_free(entry)) return false;
    return true;
}

bool is_symmetric(const SparseMatrix<double>& matrix, double tolerance, const std::function<bool(Index)>& ignored) {
    std::vector<double> scales(matrix.row_count());
    for_each_entry(matrix,
                   [&](Index row, Index, double value) { scales[row] = std::max(scales[row], std::abs(value)); });
    bool symmetric = true;
    for (Index row = 0; symmetric && row < matrix.row_count(); ++row)
        for_each_in_row(matrix, row, [&](Index column, double value) {
            const Index mirror = find_entry(*matrix.pattern, column, row);
            const double difference = value - (mirror == no_index ? 0 : matrix.values[mirror]);
            if (std::abs(difference) > tolerance * std::min(scales[row], scales[column]))
                symmetric = symmetric && (ignored(row) || ignored(column));
        });
    return symmetric;
}

template class Reduction<double>;
template class Reduction<Complex>;
template bool may_be_positive_definite(const SparseMatrix<double>&, const FreeUnknowns&);
template bool may_be_positive_definite(const SparseMatrix<Complex>&, const FreeUnknowns&);

} // namespace ritz
