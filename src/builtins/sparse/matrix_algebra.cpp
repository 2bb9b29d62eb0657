#include "algebra/sparse/origin.hpp"
#include "algebra/sparse/products.hpp"
#include "algebra/sparse/ties.hpp"
#include "builtins/sparse/operands.hpp"
#include "builtins/sparse/topics.hpp"

namespace ritz {
namespace {

template <class Scalar>
Matrix<Scalar> combine(const Matrix<Scalar>& a, double sign, const Matrix<Scalar>& b) {
    return Matrix<Scalar>(linear_combination<Scalar>(1, *a.gather(), sign, *b.gather()));
}

template <class Scalar>
Matrix<Scalar> multiple(Scalar factor, const Matrix<Scalar>& a) {
    return Matrix<Scalar>(scaled(factor, *a.gather()));
}

template <class Scalar>
void add_block(Matrix<Scalar>& a, Scalar factor, const Matrix<Scalar>& block, Integer row, Integer column) {
    if (row < 0 || column < 0 || row > a.row_count() || column > a.column_count())
        fail("a block cannot start at ({}, {}) in a {} x {} matrix", row, column, a.row_count(), a.column_count());
    a.add(factor, block, static_cast<Index>(row), static_cast<Index>(column));
}

/// The sum is as large as the larger of the two in each direction.
template <class Scalar, int sign>
void accumulate(Matrix<Scalar>& a, const Matrix<Scalar>& b) {
    if (b.row_count() > a.row_count() || b.column_count() > a.column_count())
        a.replace_entries(linear_combination<Scalar>(1, *a.gather(), sign, *b.gather()));
    else
        a.add(sign, b);
}

template <class Scalar>
Array<Scalar> apply(Session& session, const Matrix<Scalar>& a, const Array<Scalar>& x, Orientation orientation) {
    Array<Scalar> y(orientation == Orientation::plain ? a.row_count() : a.column_count());
    a.multiply(x.contiguous().span(), y.span(), session.threads, orientation);
    return y;
}

template <class Scalar>
void declare_operators(Library& library) {
    using M = Matrix<Scalar>;
    library.function("'(A)", "The conjugate transpose.",
                     [](std::shared_ptr<M> a) { return AdjointMatrix<Scalar>{std::move(a)}; });
    library.conversion(conversion_cost::reshaping,
                       [](const AdjointMatrix<Scalar>& a) { return M(adjoint(*a.matrix->gather())); });
    library.function("*(A, x)", "The product with an array.", [](Session& session, const M& a, const Array<Scalar>& x) {
        return apply(session, a, x, Orientation::plain);
    });
    library.function("*(A, x)", "The product with an array; the transpose is not formed.",
                     [](Session& session, const AdjointMatrix<Scalar>& a, const Array<Scalar>& x) {
                         return apply(session, *a.matrix, x, Orientation::adjoint);
                     });
    library.function("+(A, B)", "The sum.", [](const M& a, const M& b) { return combine(a, 1, b); });
    library.function("-(A, B)", "The difference.", [](const M& a, const M& b) { return combine(a, -1, b); });
    library.function("*(A, B)", "The product.",
                     [](const M& a, const M& b) { return M(product(*a.gather(), *b.gather())); });
    library.function("kron(A, B)", "The Kronecker product.",
                     [](const M& a, const M& b) { return M(kronecker_product(*a.gather(), *b.gather())); });
    library.function("-(A)", "The opposite.", [](const M& a) { return multiple<Scalar>(-1, a); });
    library.function("*(c, A)", "A multiple.", [](Scalar c, const M& a) { return multiple(c, a); });
    library.function("*(A, c)", "A multiple.", [](const M& a, Scalar c) { return multiple(c, a); });
    library.function("/(A, c)", "A fraction.", [](const M& a, Scalar c) { return multiple(1.0 / c, a); });
    library.function("+=(A, B)", "Adds a matrix.", accumulate<Scalar, 1>);
    library.function("-=(A, B)", "Subtracts a matrix.", accumulate<Scalar, -1>);
    library.function("*=(A, c)", "Scales a matrix.", [](M& a, Scalar c) { a.replace_entries(scaled(c, *a.gather())); });
    library.function("/=(A, c)", "Scales a matrix.",
                     [](M& a, Scalar c) { a.replace_entries(scaled(1.0 / c, *a.gather())); });
    library.function(".add(A, c, B, i, j)", "Adds `c*B`, with its first entry at `(i, j)`.", add_block<Scalar>);
}

/// For each row of a restriction matrix, the unknown that it picks; -1 for an empty row.
std::vector<Integer> picked_by(const Matrix<double>& restriction) {
    std::vector<Integer> picked(restriction.row_count(), -1);
    for_each_entry(*restriction.gather(), [&](Index row, Index column, double value) {
        if (picked[row] < 0 && value != 0) picked[row] = column;
    });
    return picked;
}

template <class Scalar>
void restrict_array(const Matrix<double>& restriction, const Array<Scalar>& whole, Array<Scalar>& part) {
    Array<Scalar> result(restriction.row_count());
    const std::vector<Integer> picked = picked_by(restriction);
    for (Integer i = 0; i < result.size(); ++i) result[i] = picked[i] < 0 ? 0 : whole.at(picked[i]);
    part.replace(result);
}

template <class Scalar>
void extend_array(const AdjointMatrix<double>& extension, const Array<Scalar>& part, Array<Scalar>& whole) {
    Array<Scalar> result(extension.matrix->column_count());
    const std::vector<Integer> picked = picked_by(*extension.matrix);
    for (Integer i = 0; i < std::ssize(picked); ++i)
        if (picked[i] >= 0) result[picked[i]] = part.at(i);
    whole.replace(result);
}

template <class Scalar>
void restrict_matrix(Matrix<Scalar>& a, const Matrix<double>& restriction, const Options& options) {
    const std::vector<Integer> picked = picked_by(restriction);
    const auto of_columns = options.find<Matrix<double>>("R");
    const std::optional<double> threshold = options.find<double>("eps");
    a.replace_entries(submatrix(*a.gather(), picked, of_columns ? picked_by(*of_columns) : picked));
    if (threshold) a.replace_entries(thresholded(*a.gather(), *threshold));
}

template <class Scalar>
void declare_renumbering(Library& library) {
    library.function("renumbering(R, whole, part)", "Picks the entries that the rows of `R` point at.",
                     restrict_array<Scalar>);
    library.function("renumbering(transposed, part, whole)", "Puts them back, among zeros.", extend_array<Scalar>);
    const OptionList options{option<double>("eps"), option<Matrix<double>>("R")};
    library.function("renumbering(A, R)", "Keeps the rows and columns that `R` picks.", restrict_matrix<Scalar>,
                     options);
    library.function(
        "renumbering(A, R, whole, part)", "Restricts a matrix and a right side.",
        [](Matrix<Scalar>& a, const Matrix<double>& r, const Array<Scalar>& whole, Array<Scalar>& part,
           const Options& given) {
            restrict_array(r, whole, part);
            restrict_matrix(a, r, given);
        },
        options);
}

Matrix<double> part_of(const Matrix<Complex>& a, int part) {
    require_no_ties(a.gather()->origin, "be taken apart");
    SparseMatrix<double> result{a.gather()->pattern};
    for (const Complex value : a.gather()->values) result.values.push_back(part == 0 ? value.real() : value.imag());
    result.origin = origin_of_unknowns(a.gather()->origin);
    return Matrix<double>(std::move(result));
}

} // namespace

void declare_matrix_algebra(Library& library) {
    declare_operators<double>(library);
    declare_operators<Complex>(library);
    declare_renumbering<double>(library);
    declare_renumbering<Complex>(library);
    library.conversion(conversion_cost::reshaping, [](const Matrix<double>& a) {
        Matrix<Complex> result(to_complex(*a.gather()));
        result.solver = a.solver;
        return result;
    });
    library.conversion(2 * conversion_cost::reshaping, [](const AdjointMatrix<double>& a) {
        return Matrix<Complex>(to_complex(transpose(*a.matrix->gather())));
    });
    library.function(".re(A)", "The real part.", [](const Matrix<Complex>& a) { return part_of(a, 0); });
    library.function(".im(A)", "The imaginary part.", [](const Matrix<Complex>& a) { return part_of(a, 1); });
}

} // namespace ritz
