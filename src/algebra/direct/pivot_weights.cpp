#include "algebra/direct/pivot_weights.hpp"

#include "algebra/vector_operations.hpp"

namespace ritz {
namespace {

template <class Action>
void for_each_free_row(const FreeUnknowns& free, ThreadPool& pool, const Action& action) {
    constexpr Index rows_in_task = 2048;
    pool.run((free.count() + rows_in_task - 1) / rows_in_task, [&](std::size_t task, int /*worker*/) {
        const std::span rest = std::span(free.rows).subspan(task * rows_in_task);
        for (const Index row : rest.first(std::min<std::size_t>(rest.size(), rows_in_task))) action(row);
    });
}

double inverse_or(double size, double otherwise) {
    return std::isnormal(size) ? 1 / size : otherwise;
}

} // namespace

/// An unknown's unit is the one that makes its pivot 1. That pivot is its diagonal entry or, as for a pressure, what
/// the elimination of a neighbour with a larger diagonal leaves there. In those units, each row's largest entry is 1.
template <class Scalar>
std::vector<double> pivot_weights(const SparseMatrix<Scalar>& matrix, const FreeUnknowns& free, ThreadPool& pool) {
    const SparsityPattern& pattern = *matrix.pattern;
    const auto largest_in = [&](Index row, auto factor_of) {
        double largest = 0;
        for (Index entry = pattern.row_starts[row]; entry < pattern.row_starts[row + 1]; ++entry)
            largest = std::max(largest, magnitude(matrix.values[entry]) * factor_of(pattern.columns[entry]));
        return largest;
    };
    // Fixed unknowns keep zeros, which leave them out of what follows.
    std::vector<double> diagonal_units(matrix.row_count());
    std::vector<double> units(matrix.row_count());
    for_each_free_row(free, pool, [&](Index row) {
        const auto end = pattern.columns.begin() + pattern.row_starts[row + 1];
        const auto found = std::lower_bound(pattern.columns.begin() + pattern.row_starts[row], end, row);
        const Scalar diagonal = found != end && *found == row ? matrix.values[found - pattern.columns.begin()] : 0;
        diagonal_units[row] = inverse_or(std::sqrt(magnitude(diagonal)), HUGE_VAL);
    });
    for_each_free_row(free, pool, [&](Index row) {
        const double own = diagonal_units[row];
        const double size = std::max(1 / own, largest_in(row, [&](Index column) {
                                         return diagonal_units[column] < own ? diagonal_units[column] : 0;
                                     }));
        units[row] =
            size > 0 ? inverse_or(size, 1)
                     : inverse_or(std::sqrt(largest_in(row, [&](Index column) { return free.contains(column); })), 1);
    });
    const double dense_length = 20.0 * static_cast<double>(pattern.columns.size()) / matrix.row_count();
    std::vector<double> weights = std::move(diagonal_units);
    for_each_free_row(free, pool, [&](Index row) {
        weights[row] = inverse_or(largest_in(row, [&](Index column) { return units[column]; }), 1);
        // Elimination adds up the entries of a dense row, which would then delay every large front's pivots.
        const double length = pattern.row_starts[row + 1] - pattern.row_starts[row];
        if (length > dense_length) weights[row] /= length;
    });
    return weights;
}

template std::vector<double> pivot_weights(const SparseMatrix<double>&, const FreeUnknowns&, ThreadPool&);
template std::vector<double> pivot_weights(const SparseMatrix<Complex>&, const FreeUnknowns&, ThreadPool&);

} // namespace ritz
