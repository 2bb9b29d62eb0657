#include "builtins/sparse/operands.hpp"
#include "builtins/sparse/topics.hpp"

#include "algebra/sparse/constrain.hpp"
#include "algebra/sparse/origin.hpp"
#include "algebra/sparse/ties.hpp"
#include "algebra/vector_operations.hpp"
#include "runtime/session.hpp"
#include "values/arrays/object_array.hpp"

#include <numeric>

namespace ritz {
namespace {

/// The upper triangle for a positive `side`, and otherwise the lower, with the diagonal.
template <class Scalar>
SparseMatrix<Scalar> triangle(const Matrix<Scalar>& matrix, Integer side, double threshold = -1) {
    return changed(*matrix.gather(), [&](Index row, Index column, Scalar value) {
        const bool kept = (side > 0 ? column >= row : column <= row) && !(std::abs(value) <= threshold);
        return kept ? std::optional(value) : std::nullopt;
    });
}

template <class Scalar>
void mirror_upper_triangle(Matrix<Scalar>& matrix) {
    const SparseMatrix<Scalar> upper = triangle(matrix, 1);
    const SparseMatrix<Scalar> lower = changed(transpose(upper), [](Index row, Index column, Scalar value) {
        return row != column ? std::optional(value) : std::nullopt;
    });
    matrix.replace_entries(linear_combination<Scalar>(1, upper, 1, lower));
}

/// The same penalties as `on`'s: -1 makes the row the identity's and -2 the column too; -10 and -20 leave zeros.
template <class Scalar>
void set_conditions(Matrix<Scalar>& matrix, const Array<double>& marks, double penalty) {
    if (marks.size() != matrix.row_count())
        fail("the array of conditions has size {}, and the matrix has {} rows", marks.size(), matrix.row_count());
    std::vector<Index> rows;
    for (Index row = 0; row < marks.size(); ++row) {
        if (marks[row] == 0) continue;
        rows.push_back(row);
        // The pattern gains the diagonal entry.
        if (row < matrix.column_count()) matrix.set(row, row, 0);
    }
    SparseMatrix<Scalar> entries = *matrix.gather();
    constrain(entries, rows, penalty);
    matrix.replace_entries(std::move(entries));
}

template <class Scalar>
void set_diagonal(Matrix<Scalar>& matrix, const Array<Scalar>& values) {
    if (values.size() != std::min(matrix.row_count(), matrix.column_count()))
        fail("an array of size {} cannot be the diagonal of a {} x {} matrix", values.size(), matrix.row_count(),
             matrix.column_count());
    for (Integer i = 0; i < values.size(); ++i) matrix.set(i, i, values[i]);
}

template <class Scalar>
void set_values(Matrix<Scalar>& matrix, std::vector<Scalar> values) {
    require_no_ties(matrix.gather()->origin, "have all its entries replaced");
    if (values.size() != matrix.gather()->values.size())
        fail("an array of size {} cannot give the {} stored entries of a matrix", values.size(),
             matrix.gather()->values.size());
    matrix.replace_entries({matrix.gather()->pattern, std::move(values), origin_of_unknowns(matrix.gather()->origin)});
}

template <class Scalar>
double fold_moduli(const Matrix<Scalar>& matrix, double (*step)(double total, double modulus)) {
    double total = 0;
    for (const Scalar value : matrix.gather()->values) total = step(total, std::abs(value));
    return total;
}

template <class Scalar>
void visit_entries(const Handle& container, const Visit& visit) {
    auto& matrix = *static_cast<Matrix<Scalar>*>(container.get());
    const PatternPtr pattern = matrix.gather()->pattern;
    for (Integer row = 0; row < pattern->row_count; ++row) {
        for (Index entry = pattern->row_starts[row]; entry < pattern->row_starts[row + 1]; ++entry) {
            const Integer column = pattern->columns[entry];
            const Scalar before = matrix.gather_entry(row, column);
            Scalar value = before;
            const bool goes_on = visit({row, column, static_cast<void*>(&value)});
            if (value != before) matrix.set(row, column, value);
            if (!goes_on) return;
        }
    }
}

void list_columns(const ArrayOf<Array<Integer>>& lists, const SparsityPattern& pattern) {
    lists.resize(pattern.row_count);
    const auto first = [&](Index row) { return pattern.columns.begin() + pattern.row_starts[row]; };
    for (Index row = 0; row < pattern.row_count; ++row)
        lists[row].replace(Array<Integer>(std::vector<Integer>(first(row), first(row + 1))));
}

template <class Scalar>
Scalar bilinear_product(Session& session, const Matrix<Scalar>& matrix, const Array<Scalar>& u,
                        const Array<Scalar>& v) {
    if (u.size() != matrix.row_count() || v.size() != matrix.column_count())
        fail("a {} x {} matrix cannot stand between arrays of the sizes {} and {}", matrix.row_count(),
             matrix.column_count(), u.size(), v.size());
    std::vector<Scalar> image(u.size());
    matrix.multiply(v.contiguous().span(), image, session.threads, Orientation::plain);
    return inner_product<Scalar>(u.contiguous().span(), image);
}

template <class Scalar>
void declare_reading(Library& library) {
    using M = Matrix<Scalar>;
    library.function(".n(A)", "The number of rows.", [](const M& a) { return a.row_count(); });
    library.function(".m(A)", "The number of columns.", [](const M& a) { return a.column_count(); });
    for (const char* heading : {".nnz(A)", ".nbcoef(A)", ".size(A)"})
        library.function(heading, "The number of stored entries.", [](const M& a) { return a.gather_entry_count(); });
    library.function(".half(A)", "Zero: both triangles are always stored.", [](const M&) { return Integer{0}; });
    for (const char* heading : {"()(A, i, j)", "[](A, i, j)"})
        library.function(heading, "An entry.", [](const M& a, Integer i, Integer j) { return a.gather_entry(i, j); });
    library.function(".diag(A)", "The diagonal.", [](const M& a) { return Array<Scalar>(diagonal(*a.gather())); });
    library.function(".coef(A)", "The stored entries, row after row.",
                     [](const M& a) { return Array<Scalar>(std::span(a.gather()->values)); });
    library.function(".trace(A)", "The sum of the diagonal.", [](const M& a) {
        const std::vector<Scalar> entries = diagonal(*a.gather());
        return std::accumulate(entries.begin(), entries.end(), Scalar{});
    });
    library.function(".l1(A)", "The sum of the moduli of the entries.",
                     [](const M& a) { return fold_moduli(a, [](double sum, double next) { return sum + next; }); });
    library.function(".l2(A)", "The Frobenius norm.", [](const M& a) {
        return std::sqrt(fold_moduli(a, [](double sum, double next) { return sum + next * next; }));
    });
    library.function(".linfty(A)", "The largest modulus of an entry.", [](const M& a) {
        return fold_moduli(a, [](double most, double next) { return std::isnan(next) ? next : std::max(most, next); });
    });
    library.function("removeHalf(A, side)", "The upper triangle for a positive `side`, and otherwise the lower.",
                     [](const M& a, Integer side) { return M(triangle(a, side)); });
    library.function("removeHalf(A, side, threshold)", "A triangle, without its small entries.",
                     [](const M& a, Integer side, double threshold) { return M(triangle(a, side, threshold)); });
    library.function("pscal(A, u, v)", "`u'*A*v`.", bilinear_product<Scalar>);
    using Lists = ArrayOf<Array<Integer>>;
    library.function("=(lists, A)", "For each row, the columns of its stored entries.",
                     [](Lists lists, const M& a) { list_columns(lists, *a.gather()->pattern); });
    library.function("=(lists, A)", "For each column, the rows of its stored entries.",
                     [](Lists lists, const AdjointMatrix<Scalar>& a) {
                         list_columns(lists, *transpose(*a.matrix->gather()).pattern);
                     });
    const Parameter index{&type_of<Integer>()};
    library.traversal({&type_of<M>(), {index, index, {&type_of<Scalar>(), Passing::reference}}, visit_entries<Scalar>});
}

template <class Scalar>
void declare_changing(Library& library) {
    using M = Matrix<Scalar>;
    library.function("()=(A, i, j, value)", "Sets an entry.", [](M& a, Integer i, Integer j, Scalar value) {
        a.set(i, j, value);
        return value;
    });
    library.function(".diag=(A, values)", "Sets the diagonal.", set_diagonal<Scalar>);
    library.function(".diag=(A, value)", "Sets the diagonal.", [](M& a, Scalar value) {
        for (Integer i = 0; i < std::min(a.row_count(), a.column_count()); ++i) a.set(i, i, value);
    });
    library.function(".coef=(A, values)", "Sets the stored entries.",
                     [](M& a, const Array<Scalar>& values) { set_values(a, values.to_vector()); });
    library.function(".coef=(A, value)", "Sets the stored entries.",
                     [](M& a, Scalar value) { set_values(a, std::vector(a.gather()->values.size(), value)); });
    library.function(".resize(A, n, m)", "Changes the size, and keeps the entries that still fit.",
                     [](M& a, Integer n, Integer m) { a.resize(n, m); });
    library.function(".thresholding(A, threshold)", "Drops the entries whose modulus is not above the threshold.",
                     [](M& a, double threshold) { a.replace_entries(thresholded(*a.gather(), threshold)); });
    library.function(".clear(A)", "Drops every entry.",
                     [](M& a) { a.replace_entries(RowBuilder<Scalar>(a.row_count(), a.column_count()).finish()); });
    library.function(".COO(A)", "Prints as a list of entries from now on.",
                     [](M& a) { a.layout = MatrixLayout::coordinates; });
    library.function(".CSR(A)", "Prints in the Morse format from now on.", [](M& a) { a.layout = MatrixLayout::rows; });
    library.function(".CSC(A)", "Lists its entries by columns from now on.",
                     [](M& a) { a.layout = MatrixLayout::columns; });
    library.function("symmetrizeCSR(A)", "Makes the lower triangle the mirror image of the upper.",
                     mirror_upper_triangle<Scalar>);
    library.function("setBC(A, marks, tgv)", "Treats the rows whose mark is not zero as `on` would.",
                     set_conditions<Scalar>);
    library.function("setBC(A, marks)", "The same, with the penalty 1e30.",
                     [](M& a, const Array<double>& marks) { set_conditions(a, marks, 1e30); });
    library.function("removeHalf(A, B, side, threshold)", "Sets `B` to a triangle of `A`.",
                     [](const M& a, M& b, Integer side, double threshold) { b = M(triangle(a, side, threshold)); });
}

} // namespace

void declare_matrix_members(Library& library) {
    declare_reading<double>(library);
    declare_reading<Complex>(library);
    declare_changing<double>(library);
    declare_changing<Complex>(library);
}

} // namespace ritz
