#include "algebra/eigen/pencil.hpp"

#include "algebra/sparse/ties.hpp"

namespace ritz {
namespace {

template <class Scalar>
MatrixShare<Scalar> without_ties(const MatrixShare<Scalar>& matrix) {
    return ties_of(matrix.origin()).empty() ? matrix : matrix.with_part(eliminate_ties(*matrix.part()));
}

/// Vectors meet the conditions of `matrix`, unless `other` holds them too and so gives them a right side.
template <class Scalar>
VectorMap<Scalar> inverse_of(const MatrixShare<Scalar>& matrix, SolverOptions options, const MatrixShare<Scalar>& other,
                             LinearSolvers& solvers) {
    options.accepts_singular = true;
    std::vector<Index> held;
    if (const OriginPtr& origin = matrix.origin())
        for (const std::vector<Index>* rows : {&origin->penalised, &origin->cleared})
            for (const Index row : *rows)
                if (!other.origin() || !other.origin()->is_condition(row)) held.push_back(row);
    return [&solvers, untied = without_ties(matrix), origin = matrix.origin(), options, held](std::span<const Scalar> x,
                                                                                              std::span<Scalar> y) {
        std::vector<Scalar> right_side(x.begin(), x.end());
        for (const Index row : held) right_side[row] = 0;
        if (origin) pass_on_loads<Scalar>(*origin, right_side);
        std::fill(y.begin(), y.end(), Scalar{});
        solvers.solve(untied, options, right_side, y);
        follow_ties(ties_of(origin), y);
    };
}

/// The rows that are known to hold a penalty, or look as if they did.
template <class Scalar>
std::vector<bool> penalised_rows(const MatrixShare<Scalar>& matrix) {
    constexpr double dominance = 1e16;
    const RowSummary rows(matrix);
    std::vector<bool> penalised(matrix.row_count());
    for (Index row = 0; row < matrix.row_count(); ++row)
        penalised[row] = rows.others[row] > 0 && magnitude(rows.diagonal[row]) >= dominance * rows.others[row];
    if (matrix.origin())
        for (const Index row : matrix.origin()->penalised) penalised[row] = true;
    return penalised;
}

} // namespace

template <class Scalar>
EigenProblem<Scalar> problem_of(const Pencil<Scalar>& pencil, EigenMode mode, LinearSolvers& solvers,
                                const std::function<void()>& poll) {
    const MatrixShare<Scalar>& a = pencil.a;
    const MatrixShare<Scalar>& b = pencil.b;
    const Integer size = a.row_count();
    if (a.column_count() != size || b.row_count() != size || b.column_count() != size)
        fail("an eigenvalue problem needs square matrices of one size, and these are {} x {} and {} x {}", size,
             a.column_count(), b.row_count(), b.column_count());
    if (size == 0) fail_unset_matrix();
    const MatrixShare<Scalar>& inverted = mode == EigenMode::generalised ? b : a;
    if ((mode == EigenMode::plain || ties_of(inverted.origin()).empty()) &&
        !(ties_of(a.origin()).empty() && ties_of(b.origin()).empty()))
        throw Error("an equation of `on` acts only in the matrix that `EigenValue` inverts",
                    "put it in the `varf` of the first matrix, and leave out `mode=`");
    const auto product_by = [&](const MatrixShare<Scalar>& stored) -> VectorMap<Scalar> {
        // The mass matrix of a mixed space is mostly stored zeros.
        return [matrix = stored.with_part(thresholded(*stored.part(), 0)), poll, &solvers](std::span<const Scalar> x,
                                                                                           std::span<Scalar> y) {
            poll();
            matrix.multiply(x, y, solvers.pool());
        };
    };
    EigenProblem<Scalar> problem{.size = size};
    if (mode != EigenMode::shift_and_invert) problem.a = product_by(a);
    if (mode == EigenMode::plain) return problem;
    problem.b = product_by(b);
    problem.units = Equations(without_ties(inverted), solvers.pool()).scaling().columns;
    if (mode == EigenMode::generalised) {
        problem.b_inverse = inverse_of(b, pencil.b_solver, a, solvers);
        return problem;
    }
    problem.shifted_inverse = inverse_of(a, pencil.a_solver, b, solvers);
    problem.move_shift = [pencil, &solvers](double offset) {
        const MatrixPtr<Scalar> first = pencil.a.gather();
        auto moved =
            std::make_shared<SparseMatrix<Scalar>>(linear_combination<Scalar>(1, *first, -offset, *pencil.b.gather()));
        moved->origin = origin_of_multiple(first->origin);
        return inverse_of(MatrixShare<Scalar>(std::move(moved)), pencil.a_solver, pencil.b, solvers);
    };
    return problem;
}

bool is_plainly_asymmetric(const MatrixShare<double>& matrix) {
    constexpr double tolerance = 1e-8;
    // One rank's part may be asymmetric when the sum is not.
    if (!matrix.is_whole()) return false;
    const RowSummary rows(matrix);
    const SparseMatrix<double>& part = *matrix.part();
    bool asymmetric = false;
    for_each_entry(part, [&](Index row, Index column, double value) {
        if (asymmetric || rows.others[row] == 0 || rows.others[column] == 0) return;
        const Index mirror = find_entry(*part.pattern, column, row);
        const double difference = value - (mirror == no_index ? 0 : part.values[mirror]);
        const auto size = [&](Index index) { return rows.others[index] + std::abs(rows.diagonal[index]); };
        asymmetric = std::abs(difference) > tolerance * std::min(size(row), size(column));
    });
    return asymmetric;
}

template <class Scalar>
bool both_hold_conditions(const Pencil<Scalar>& pencil) {
    const std::vector<bool> first = penalised_rows(pencil.a);
    const std::vector<bool> second = penalised_rows(pencil.b);
    for (std::size_t row = 0; row < first.size(); ++row)
        if (first[row] && second[row]) return true;
    return false;
}

#define RITZ_INSTANTIATE(Scalar)                                                                                       \
    template EigenProblem<Scalar> problem_of(const Pencil<Scalar>&, EigenMode, LinearSolvers&,                         \
                                             const std::function<void()>&);                                            \
    template bool both_hold_conditions(const Pencil<Scalar>&);
RITZ_INSTANTIATE(double)
RITZ_INSTANTIATE(Complex)

} // namespace ritz
