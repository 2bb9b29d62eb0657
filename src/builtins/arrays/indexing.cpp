// The types of arrays of numbers: how they are declared, indexed, sliced and gone through.
#include "builtins/arrays/range.hpp"
#include "builtins/arrays/topics.hpp"
#include "compile/compiler.hpp"
#include "runtime/session.hpp"
#include "values/arrays/entrywise.hpp"
#include "values/numbers/fused.hpp"

namespace ritz {
namespace {

struct Slice {
    Integer first;
    Integer count;
    Integer step;
};

Slice slice_of(const IndexRange& range, Integer size) {
    if (range.part_count == 0) return {0, size, 1};
    const auto [first, last, given_step] = range.parts;
    const Integer step = range.part_count == 3 ? given_step : 1;
    if (step < 1)
        throw Error(fmt::format("the step of this slice is {}, and must be positive", step),
                    "in a slice the step comes last: `a(first:last:step)`");
    if (last < first && last + 1 == first) return {0, 0, 1};
    if (last < first) fail("the slice {}:{} ends before it starts", first, last);
    // Only whole steps count, as in FreeFEM, so `last` may lie beyond the array: `a(0:5:2)` ends at 4.
    const bool starts_inside = first >= 0 && first < size && last < std::numeric_limits<Integer>::max();
    const Integer count = starts_inside ? (last - first + 1) / step : 0;
    if (!starts_inside || first + (count - 1) * step >= size)
        fail("the slice {}:{} is out of range: the size is {}", first, last, size);
    return {first, count, std::min(step, size)};
}

template <class T>
Array<T> part_of(const Array<T>& array, const IndexRange& range) {
    const Slice slice = slice_of(range, array.size());
    return array.view(slice.first, slice.count, slice.step);
}

/// `real[int] a(b)` is a copy.
void declare_copy_constructor(Library& library, const Type& type) {
    library
        .form(type.name + "(entries)", "A new array with these entries.", {{&type}},
              [&type](const Call& call) {
                  const NodePtr& source = call.arguments[0];
                  return make_computed(type, call.location, {source},
                                       [&type, source] { return Value(type.copy(value_of<void>(*source).get())); });
              })
        .result = &type;
}

template <class T>
void declare_vector(Library& library) {
    using Vector = Array<T>;
    const Type& type = type_of<Vector>();
    library.type<Vector>("An array of numbers, whose indices start at 0.");
    library.function(type.name + "(n)", "An array of `n` zeros.", [](Integer size) { return Vector(size); });
    library.function(type.name + "=(n)", "In a declaration, `= n` gives the size, as in FreeFEM.",
                     [](Session& session, Integer size) {
                         session.warn(fmt::format("this declares an array of {} zeros", size),
                                      "write `a(n)` for the size, and then `a = value`");
                         return Vector(size);
                     });
    declare_copy_constructor(library, type);
    for (const std::string name : {"[]", "()"}) {
        library.function(name + "(a, i)", "An entry.", Inlined{ArrayEntry<T>{}});
        library.function(name + "(a, range)", "The entries `first:last` or `first:last:step`, not copied.", part_of<T>);
        library
            .form(name + "(a, indices)", "The entries at these indices. A negative index is skipped.",
                  {{&type}, {&type_of<Array<Integer>>()}}, make_selection)
            .result = &type;
    }
    library.traversal({&type,
                       {{&type_of<Integer>()}, {&type_of<T>(), Passing::reference}},
                       [](const Handle& container, const Visit& visit) {
                           // A view keeps the entries alive if the body resizes the array.
                           const Vector entries = part_of(*static_cast<Vector*>(container.get()), {});
                           for (Integer i = 0; i < entries.size(); ++i)
                               if (!visit({i, static_cast<void*>(&entries[i])})) return;
                       }});
}

template <class T>
DenseMatrix<T> block_of(const DenseMatrix<T>& table, const IndexRange& row_range, const IndexRange& column_range) {
    const Slice rows = slice_of(row_range, table.row_count());
    const Slice columns = slice_of(column_range, table.column_count());
    return {table.shared_entry(rows.first, columns.first), rows.count, columns.count, rows.step * table.row_stride(),
            columns.step * table.column_stride()};
}

template <class T>
void declare_table(Library& library) {
    using Table = DenseMatrix<T>;
    const Type& type = type_of<Table>();
    library.type<Table>("An array of numbers with a row index and a column index.");
    library.function(type.name + "(n, m)", "An array of zeros, with `n` rows and `m` columns.",
                     [](Integer n, Integer m) { return Table(n, m); });
    declare_copy_constructor(library, type);
    library.function("()(A, i, j)", "An entry.",
                     Inlined{[](const Table& table, Integer i, Integer j) -> T& { return table.at(i, j); }});
    library.function("()(A, i, columns)", "A row, or part of it, not copied.",
                     [](const Table& table, Integer i, const IndexRange& columns) {
                         check_index(i, table.row_count());
                         return part_of(table.row(i), columns);
                     });
    library.function("()(A, rows, j)", "A column, or part of it, not copied.",
                     [](const Table& table, const IndexRange& rows, Integer j) {
                         check_index(j, table.column_count());
                         return part_of(table.column(j), rows);
                     });
    library.function("()(A, rows, columns)", "A block, not copied.", block_of<T>);
    library.traversal({&type,
                       {{&type_of<Integer>()}, {&type_of<Integer>()}, {&type_of<T>(), Passing::reference}},
                       [](const Handle& container, const Visit& visit) {
                           const Table entries = block_of(*static_cast<Table*>(container.get()), {}, {});
                           for (Integer i = 0; i < entries.row_count(); ++i)
                               for (Integer j = 0; j < entries.column_count(); ++j)
                                   if (!visit({i, j, static_cast<void*>(&entries(i, j))})) return;
                       }});
}

} // namespace

void declare_array_types(Library& library) {
    library.topic("Arrays");
    declare_vector<Integer>(library);
    declare_vector<double>(library);
    declare_vector<Complex>(library);
    declare_table<Integer>(library);
    declare_table<double>(library);
    declare_table<Complex>(library);
}

} // namespace ritz
