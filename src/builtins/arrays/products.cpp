// Transposes, and the products of vectors and dense matrices.
#include "algebra/dense/blas.hpp"
#include "algebra/dense/dense_module.hpp"
#include "builtins/arrays/topics.hpp"
#include "compile/compiler.hpp"
#include "runtime/session.hpp"
#include "values/arrays/array_kinds.hpp"
#include "values/arrays/lazy_arrays.hpp"
#include "values/arrays/reductions.hpp"
#include "values/numbers/checked.hpp"
#include "values/numbers/formal.hpp"

#include <algorithm>

namespace ritz {
namespace {

template <class T>
T scalar_product(Session& session, const TransposedArray<T>& a, const Array<T>& b) {
    check_size(session, a.size(), b.size());
    return Reductions<T>::scalar_product(*a.column, b);
}

template <class T>
Array<T> vector_product(const DenseMatrix<T>& table, const Array<T>& x) {
    if (table.column_count() != x.size())
        fail("a matrix of {} by {} cannot multiply an array of size {}", table.row_count(), table.column_count(),
             x.size());
    Array<T> y(table.row_count());
    Reductions<T>::add_product(table, x, y);
    return y;
}

/// Small products take less time than loading and calling the library.
bool is_worth_blas(Integer n, Integer m, Integer k) {
    constexpr double least_work = 3e4;
    return std::max({n, m, k}) <= std::numeric_limits<int>::max() &&
           static_cast<double>(n) * static_cast<double>(m) * static_cast<double>(k) >= least_work;
}

template <class T>
DenseMatrix<T> matrix_product(Session& session, const DenseMatrix<T>& a, const DenseMatrix<T>& b) {
    if (a.column_count() != b.row_count())
        fail("a matrix of {} by {} cannot multiply one of {} by {}", a.row_count(), a.column_count(), b.row_count(),
             b.column_count());
    DenseMatrix<T> product(a.row_count(), b.column_count());
    if constexpr (!std::is_same_v<T, Integer>) {
        if (is_worth_blas(a.row_count(), b.column_count(), a.column_count())) {
            load_blas_module<Lapack>("lapack").of<T>().multiply(
                static_cast<int>(a.row_count()), static_cast<int>(b.column_count()), static_cast<int>(a.column_count()),
                DenseMatrix<T>(a).data(), DenseMatrix<T>(b).data(), product.data());
            return product;
        }
    }
    for (Integer j = 0; j < b.column_count(); ++j) {
        session.check_interruption();
        Reductions<T>::add_product(a, b.column(j), product.column(j));
    }
    return product;
}

template <class T>
DenseMatrix<T> tabulate(const OuterProduct<T>& product) {
    DenseMatrix<T> table(product.left->size(), product.right.size());
    for (Integer j = 0; j < table.column_count(); ++j)
        for (Integer i = 0; i < table.row_count(); ++i)
            table(i, j) = checked::multiply((*product.left)[i], product.right[j]);
    return table;
}

template <class T>
DenseMatrix<T> transpose(const DenseMatrix<T>& table) {
    DenseMatrix<T> view = table.transposed();
    if constexpr (!is_complex<T>) return view;
    DenseMatrix<T> copy(view);
    for (Integer j = 0; j < copy.column_count(); ++j)
        for (Integer i = 0; i < copy.row_count(); ++i) copy(i, j) = conjugate(copy(i, j));
    return copy;
}

NodePtr transposed(const Call& call, const NodePtr& node) {
    return call.compiler.apply("'", {node}, call.location);
}

/// Does an operation on rows as the transpose of one on columns: `s*a'` is `(s'*a)'`, and `a'*A` is `(A'*a)'`.
void declare_through_columns(Library& library, const std::string& name, std::vector<Parameter> parameters) {
    const std::string heading = name + (parameters.size() == 1 ? "(a)" : "(a, b)");
    library.form(heading, "The same for a transposed array.", std::move(parameters), [name](const Call& call) {
        std::vector<NodePtr> columns;
        for (const NodePtr& argument : call.arguments) columns.push_back(transposed(call, argument));
        if (name == "*") std::swap(columns[0], columns[1]);
        return transposed(call, call.compiler.apply(name, std::move(columns), call.location));
    });
}

/// To the transposed array `row`, from a transposed list or array whose columns convert to `column`.
void declare_row_conversion(Library& library, const Type& from, const Type& row, const Type& column, int steps) {
    library.conversion_form(
        from, row,
        [&column, steps](const Compiler& compiler, const Node& node) -> std::optional<int> {
            if (is_list(node)) return compiler.conversion_cost(node, column);
            return conversion_cost::reshaping + steps * conversion_cost::widening;
        },
        [&column](const Call& call) {
            return transposed(call, call.compiler.convert(transposed(call, call.arguments[0]), column));
        });
}

template <class T>
void declare_products(Library& library) {
    using Row = TransposedArray<T>;
    library.function("'(a)", "The conjugate transpose, for products.", [](ArrayPtr<T> a) { return Row{std::move(a)}; });
    library.function("'(row)", "The array again.", [](const Row& row) { return row.column; });
    library.function("'(A)", "The conjugate transpose.", transpose<T>);
    library.function("*(a, b)", "The scalar product `a'*b`.", scalar_product<T>);
    library.function("*(a, b)", "The outer product `a*b'`.",
                     [](ArrayPtr<T> a, const Row& b) { return OuterProduct<T>{std::move(a), b}; });
    library.function("*(A, x)", "The product of a dense matrix and a vector.", vector_product<T>);
    library.function("*(A, B)", "The product of dense matrices.", matrix_product<T>);
    library.conversion(conversion_cost::reshaping, tabulate<T>);

    const Parameter row{&type_of<Row>()};
    const Parameter number{&type_of<T>()};
    declare_through_columns(library, "-", {row});
    declare_through_columns(library, "*", {number, row});
    declare_through_columns(library, "*", {row, number});
    declare_through_columns(library, "/", {row, number});
    declare_through_columns(library, "*", {row, {&type_of<DenseMatrix<T>>()}});
    declare_row_conversion(library, type_of<RowList>(), *row.type, type_of<Array<T>>(), 0);
}

template <class From, class To>
void declare_row_widening(Library& library, int steps) {
    declare_row_conversion(library, type_of<TransposedArray<From>>(), type_of<TransposedArray<To>>(),
                           type_of<Array<To>>(), steps);
}

} // namespace

void declare_array_products(Library& library) {
    library.topic("Products of arrays");
    declare_products<Integer>(library);
    declare_products<double>(library);
    declare_products<Complex>(library);
    const Parameter vector{&type_of<Array<Complex>>()};
    library.form("*(a, b)", "An error: write `a'*b`, `a.*b` or `a*b'`.", {vector, vector},
                 [](const Call& call) -> NodePtr {
                     compile_error(call.location, "two arrays cannot be multiplied with `*`",
                                   "write `a'*b` for the scalar product, or `a.*b` for the product entry by entry");
                 });
    library.form("/(a, b)", "An error: write `a./b`.", {vector, vector}, [](const Call& call) -> NodePtr {
        compile_error(call.location, "two arrays cannot be divided with `/`", "write `a./b` to divide entry by entry");
    });
    declare_row_widening<Integer, double>(library, 1);
    declare_row_widening<Integer, Complex>(library, 2);
    declare_row_widening<double, Complex>(library, 1);
}

} // namespace ritz
