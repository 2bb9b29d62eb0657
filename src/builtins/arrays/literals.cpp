// Arrays that are written out, as lists `[1, b, 2]` or ranges `0:h:1`, and `[a, b] = c`, which takes one apart.
#include "builtins/arrays/range.hpp"
#include "builtins/arrays/topics.hpp"
#include "compile/compiler.hpp"
#include "runtime/session.hpp"
#include "values/arrays/entrywise.hpp"
#include "values/numbers/checked.hpp"

#include <algorithm>

namespace ritz {
namespace {

using Nodes = std::vector<NodePtr>;

/// What an item of a list becomes in an array of this kind: a number, or an array whose entries are spliced in.
const Type& type_as_item(const Compiler& compiler, const Node& item, const ArrayKind& kind) {
    return is_list(item) || kind.is_table || compiler.conversion_cost(item, *kind.number) ? *kind.number : *kind.type;
}

/// The items, row after row. None if a table is wanted and the list is not one of rows of equal length.
std::optional<Nodes> items_of(const Node& list, const ArrayKind& kind) {
    if (!kind.is_table) return list.operands;
    if (list.operands.empty()) return std::nullopt;
    Nodes items;
    for (const NodePtr& row : list.operands) {
        if (!is_list(*row) || row->operands.size() != list.operands[0]->operands.size()) return std::nullopt;
        items.insert(items.end(), row->operands.begin(), row->operands.end());
    }
    return items;
}

std::optional<int> list_cost(const Compiler& compiler, const Node& list, const ArrayKind& kind) {
    const auto items = items_of(list, kind);
    if (!items) return std::nullopt;
    int highest = 0;
    for (const NodePtr& item : *items) {
        const auto cost = compiler.conversion_cost(*item, type_as_item(compiler, *item, kind));
        if (!cost) return std::nullopt;
        highest = std::max(highest, *cost);
    }
    return conversion_cost::reshaping + highest;
}

template <class T>
Handle join(const Nodes& items) {
    std::vector<T> entries;
    entries.reserve(items.size());
    for (const NodePtr& item : items) {
        if (item->type->is_number()) {
            entries.push_back(value_of<T>(*item));
            continue;
        }
        const ArrayPtr<T> part = value_of<Array<T>>(*item);
        for (Integer i = 0; i < part->size(); ++i) entries.push_back((*part)[i]);
    }
    return std::make_shared<Array<T>>(std::move(entries));
}

template <class T>
Handle tabulate(const Nodes& items, Integer row_count) {
    auto table = std::make_shared<DenseMatrix<T>>(row_count, static_cast<Integer>(items.size()) / row_count);
    auto item = items.begin();
    for (Integer i = 0; i < row_count; ++i)
        for (Integer j = 0; j < table->column_count(); ++j) (*table)(i, j) = value_of<T>(**item++);
    return table;
}

NodePtr array_of_list(const Call& call, const Node& list, const ArrayKind& kind) {
    Nodes items = items_of(list, kind).value_or(Nodes());
    for (NodePtr& item : items) item = call.compiler.convert(item, type_as_item(call.compiler, *item, kind));
    const auto row_count = static_cast<Integer>(list.operands.size());
    return make_computed(*kind.type, call.location, items, [items, row_count, &kind] {
        return with_number(*kind.number, [&]<class T>(T) {
            return Value(kind.is_table ? tabulate<T>(items, row_count) : join<T>(items));
        });
    });
}

/// Unlike any other value, a list or a range gives its size to the array that it is assigned to.
void take_entries(Session& session, const ArrayKind& kind, void* target, const ArrayLayout& from) {
    ArrayLayout to = kind.layout(target);
    if (to.row_count != from.row_count || to.column_count != from.column_count) {
        if (!to.is_view) {
            kind.reset(target, from.row_count, from.column_count);
            to = kind.layout(target);
        } else if (kind.is_table) {
            fail("{} by {} values cannot be assigned to a block of {} by {}", from.row_count, from.column_count,
                 to.row_count, to.column_count);
        } else if (to.row_count < from.row_count) {
            fail("{} values cannot be assigned to {} entries", from.row_count, to.row_count);
        } else {
            session.warn(fmt::format("{} values are assigned to {} entries: the others stay as they are",
                                     from.row_count, to.row_count));
        }
    }
    for (Integer j = 0; j < from.column_count; ++j)
        copy_entries(to.at(0, j), to.row_step, from.at(0, j), from.row_step, from.row_count, to.entry_size);
}

NodePtr assign_written(const Call& call) {
    const NodePtr& target = call.arguments[0];
    const ArrayKind& kind = *kind_of(*target->type);
    if (!call.compiler.conversion_cost(*call.arguments[1], *kind.type)) return nullptr;
    const NodePtr value = call.compiler.convert(call.arguments[1], *kind.type);
    if (is_selection(*target)) return call.compiler.apply("=", {target, value}, call.location);
    const auto node =
        make_computed(*kind.type, call.location, {target, value}, [&session = call.session, &kind, target, value] {
            const Handle entries = value_of<void>(*value);
            Handle array = value_of<void>(*target);
            take_entries(session, kind, array.get(), kind.layout(entries.get()));
            return Value(std::move(array));
        });
    // It changes what any other assignment to the target does.
    node->traits = call.compiler.apply("=", {target, value}, call.location)->traits;
    return node;
}

template <class T>
void distribute(Session& session, const Nodes& targets, const Array<T>& source) {
    const Array<T> entries(source);
    std::vector<Array<T>> parts;
    Integer total = 0;
    for (const NodePtr& target : targets) {
        if (target->assignable) {
            Handle owner;
            T* place = as<T>(*target).address(owner);
            parts.emplace_back(std::shared_ptr<T>(owner, place), 1, 1);
        } else {
            const ArrayPtr<T> part = value_of<Array<T>>(*target);
            parts.push_back(part->view(0, part->size()));
        }
        total += parts.back().size();
    }
    check_size(session, total, entries.size());
    Integer next = 0;
    for (const Array<T>& part : parts)
        for (Integer i = 0; i < part.size(); ++i) part[i] = entries[next++];
}

NodePtr assign_parts(const Call& call) {
    const Nodes& targets = call.arguments[0]->operands;
    const NodePtr& source = call.arguments[1];
    const ArrayKind& kind = *kind_of(*source->type);
    for (const NodePtr& target : targets)
        if (is_entrywise(*target) || is_selection(*target) ||
            target->type != (target->assignable ? kind.number : kind.type))
            return nullptr;
    return make_action(
        type_of<void>(), call.location, call.arguments, [&session = call.session, &kind, targets, source] {
            with_number(*kind.number, [&]<class T>(T) { distribute(session, targets, *value_of<Array<T>>(*source)); });
            return Value();
        });
}

/// As in FreeFEM, `3:1` counts down.
template <class T, class Part>
Array<T> array_of_range(const NumberRange<Part>& range) {
    using Number = std::conditional_t<is_complex<Part>, Complex, double>;
    if (range.part_count == 0) fail("a lone `:` stands for all the indices of an array, and has no entries of its own");
    const Part first = range.parts[0];
    const Part last = range.parts[range.part_count - 1];
    const Part step = range.part_count == 3 ? range.parts[1] : Part(std::real(last) < std::real(first) ? -1 : 1);
    if (step == Part{}) fail("the step of this range is zero");
    const double steps = std::abs((static_cast<Number>(last) - static_cast<Number>(first)) / static_cast<Number>(step));
    if (!(steps < 0x1p62)) fail("this range has no end, or too many entries");
    Array<T> entries(static_cast<Integer>(steps) + 1);
    for (Integer i = 0; i < entries.size(); ++i) {
        const Part value = checked::add(first, checked::multiply(static_cast<Part>(i), step));
        if constexpr (std::is_same_v<T, Integer> && !std::is_same_v<Part, Integer>)
            entries[i] = checked::to_integer(value);
        else
            entries[i] = static_cast<T>(value);
    }
    return entries;
}

template <class T>
void declare_range(Library& library) {
    library.function(":(first, last)", "The numbers from `first` to `last`, in steps of 1.",
                     [](T first, T last) { return NumberRange<T>{{first, last}, 2}; });
    library.function(":(first, step, last)", "The numbers from `first` to `last`, in these steps.",
                     [](T first, T step, T last) { return NumberRange<T>{{first, step, last}, 3}; });
    library.conversion(conversion_cost::reshaping, array_of_range<T, T>);
}

void declare_ranges(Library& library) {
    using namespace conversion_cost;
    library.function(":()", "All the indices, in a slice.", [] { return IndexRange(); });
    declare_range<Integer>(library);
    declare_range<double>(library);
    declare_range<Complex>(library);
    library.conversion(reshaping + widening, array_of_range<double, Integer>);
    library.conversion(reshaping + 2 * widening, array_of_range<Complex, Integer>);
    library.conversion(reshaping + widening, array_of_range<Complex, double>);
    library.conversion(reshaping + narrowing, array_of_range<Integer, double>);
    library.conversion(narrowing, [](const NumberRange<double>& range) {
        IndexRange whole{.part_count = range.part_count};
        std::transform(range.parts.begin(), range.parts.end(), whole.parts.begin(), checked::to_integer);
        return whole;
    });
}

} // namespace

void declare_array_literals(Library& library) {
    library.topic("Lists and ranges as arrays");
    declare_ranges(library);
    const Parameter list{&type_of<List>()};
    for (const ArrayKind& kind : array_kinds()) {
        const Parameter array{kind.type};
        library.conversion_form(
            *list.type, *kind.type,
            [&kind](const Compiler& compiler, const Node& node) { return list_cost(compiler, node, kind); },
            [&kind](const Call& call) { return array_of_list(call, *call.arguments[0], kind); });
        const std::string_view help = "Gives the array these entries, and their number as its size.";
        library.form("=(a, list)", help, {array, list}, assign_written);
        if (kind.is_table) continue;
        for (const Type* range :
             {&type_of<IndexRange>(), &type_of<NumberRange<double>>(), &type_of<NumberRange<Complex>>()})
            library.form("=(a, range)", help, {array, {range}}, assign_written);
        library.form("=(parts, a)", "Shares the entries out among numbers and arrays.", {list, array}, assign_parts);
        const char letter = with_number(*kind.number, []<class T>(T) {
            return is_complex<T> ? 'C' : std::is_same_v<T, double> ? 'R' : 'Z';
        });
        library.form(fmt::format("to{}array(list)", letter), "The list as an array.", {array},
                     [](const Call& call) { return call.arguments[0]; });
    }
}

} // namespace ritz
