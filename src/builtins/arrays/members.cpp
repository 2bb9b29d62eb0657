// The members of arrays of numbers: sizes, sums, norms, extrema, and views of their parts.
#include "builtins/arrays/topics.hpp"
#include "compile/compiler.hpp"
#include "values/arrays/array_kinds.hpp"
#include "values/arrays/reductions.hpp"

#include <algorithm>

namespace ritz {
namespace {

template <class T>
void fill_columns(Session& session, const DenseMatrix<T>& table, const Array<T>& source) {
    check_size(session, table.row_count() * table.column_count(), source.size());
    const Array<T> entries(source);
    for (Integer j = 0; j < table.column_count(); ++j)
        table.column(j).assign(entries.view(j * table.row_count(), table.row_count()));
}

/// 0 for the real part, 1 for the imaginary part.
template <int part>
Array<double> part_of(const Array<Complex>& a) {
    auto* first = a.size() == 0 ? nullptr : reinterpret_cast<double*>(&a[0]) + part;
    return {{a.shared_data(), first}, a.size(), 2 * a.stride()};
}

template <int part>
DenseMatrix<double> table_part_of(const DenseMatrix<Complex>& table) {
    const Array<double> first = part_of<part>(table.column_count() > 0 ? table.column(0) : Array<Complex>());
    return {first.shared_data(), table.row_count(), table.column_count(), 2 * table.row_stride(),
            2 * table.column_stride()};
}

/// The first of equals.
template <class T, bool largest>
Integer position_of_extremum(const Array<T>& a) {
    if (a.size() == 0) fail("an empty array has no {} entry", largest ? "largest" : "smallest");
    Integer best = 0;
    for (Integer i = 1; i < a.size(); ++i)
        if (largest ? a[i] > a[best] : a[i] < a[best]) best = i;
    return best;
}

template <class T, bool largest>
T extremum(const Array<T>& a) {
    if constexpr (is_complex<T>) {
        return {extremum<double, largest>(part_of<0>(a)), extremum<double, largest>(part_of<1>(a))};
    } else {
        return extreme_entry<T, largest>(a);
    }
}

template <class T>
TablePtr<T> resize_table(TablePtr<T> table, Integer row_count, Integer column_count) {
    table->resize(row_count, column_count);
    return table;
}

template <class T>
void declare_members(Library& library) {
    library.function(".n(a)", "The number of entries.", [](const Array<T>& a) { return a.size(); });
    library
        .function(".resize(a, n)", "Changes the size, keeping the first entries. New ones are zero.",
                  [](ArrayPtr<T> a, Integer size) {
                      a->resize(size);
                      return a;
                  })
        .with_effects();
    library.function(".sum(a)", "The sum of the entries.", Reductions<T>::sum);
    library.function(".l1(a)", "The sum of the moduli.", Reductions<T>::l1_norm);
    library.function(".l2(a)", "The Euclidean norm.", Reductions<T>::l2_norm);
    library.function(".linfty(a)", "The largest modulus.", Reductions<T>::maximum_norm);
    library.function(".min(a)", "The smallest entry; of complex ones, the smallest of each part.", extremum<T, false>);
    library.function(".max(a)", "The largest entry; of complex ones, the largest of each part.", extremum<T, true>);

    using Table = DenseMatrix<T>;
    library.function(".n(A)", "The number of rows.", [](const Table& table) { return table.row_count(); });
    library.function(".m(A)", "The number of columns.", [](const Table& table) { return table.column_count(); });
    library.function(".resize(A, n, m)", "Changes the sizes, keeping the entries in place.", resize_table<T>)
        .with_effects();
    library.function(".asarray(A)", "The entries, column after column.",
                     [](const Table& table) { return table.entries(); });
    library.function(".diag(A)", "The diagonal, not copied.", [](const Table& table) { return table.diagonal(); });
    library.form("=(a, A)", "Copies the entries, column after column.", {{&type_of<Array<T>>()}, {&type_of<Table>()}},
                 [](const Call& call) {
                     const NodePtr entries = call.compiler.apply(".asarray", {call.arguments[1]}, call.location);
                     return call.compiler.apply("=", {call.arguments[0], entries}, call.location);
                 });
    library.function("=(A, a)", "Fills the columns, one after the other.", fill_columns<T>);
    for (const std::string name : {".sum", ".l1", ".l2", ".linfty", ".min", ".max"})
        library.form(name + "(A)", "The same, over all rows and columns.", {{&type_of<Table>()}},
                     [name](const Call& call) {
                         return call.compiler.apply(name, {call.compiler.apply(".asarray", call)}, call.location);
                     });
}

template <class T, bool largest>
void declare_positions(Library& library) {
    using Table = DenseMatrix<T>;
    // Of equal entries, the first is that of the lowest row.
    static constexpr auto row = [](const Table& table) {
        const Integer position = position_of_extremum<T, largest>(table.transposed().entries());
        return position / table.column_count();
    };
    static constexpr auto column = [](const Table& table) {
        const Integer position = position_of_extremum<T, largest>(table.transposed().entries());
        return position % table.column_count();
    };
    const std::string name = largest ? "max" : "min";
    library.function(".i" + name + "(a)", "The index of that entry.", position_of_extremum<T, largest>);
    library.function(".i" + name + "(A)", "The row of that entry.", row);
    library.function(".j" + name + "(A)", "The column of that entry.", column);
    library.function("ij" + name + "(A, i, j)", "Sets `i` and `j` to the row and the column of that entry.",
                     [](const Table& table, Integer& i, Integer& j) {
                         i = row(table);
                         j = column(table);
                     });
}

} // namespace

void declare_array_members(Library& library) {
    declare_members<Integer>(library);
    declare_members<double>(library);
    declare_members<Complex>(library);
    declare_positions<Integer, false>(library);
    declare_positions<Integer, true>(library);
    declare_positions<double, false>(library);
    declare_positions<double, true>(library);
    library.function(".re(a)", "The real parts, not copied.", part_of<0>);
    library.function(".im(a)", "The imaginary parts, not copied.", part_of<1>);
    library.function(".re(A)", "The real parts, not copied.", table_part_of<0>);
    library.function(".im(A)", "The imaginary parts, not copied.", table_part_of<1>);
}

} // namespace ritz
