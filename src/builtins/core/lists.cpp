// The algebra of lists, done by the compiler: `[a, b]'*[c, d]` becomes `a*c + b*d`. A matrix is a list of its rows.
#include "builtins/core/topics.hpp"
#include "compile/compiler.hpp"
#include "values/numbers/formal.hpp"

#include <algorithm>

namespace ritz {
namespace {

using Items = std::vector<NodePtr>;

/// `N'`
struct PointRow {
    using ScriptBase = RowList;
    static std::string script_name() { return "R3'"; }
};

bool is_matrix(const Node& list) {
    return !list.operands.empty() &&
           std::all_of(list.operands.begin(), list.operands.end(), [](const NodePtr& item) { return is_list(*item); });
}

/// A vector is one column, and a transposed vector one row.
struct Table {
    std::size_t row_count() const { return rows.size(); }
    std::size_t column_count() const { return rows.empty() ? 0 : rows.front().size(); }

    std::vector<Items> rows;
};

class ListAlgebra {
public:
    explicit ListAlgebra(const Call& call) : call_(call) {}

    NodePtr transpose() const {
        const Node& list = *argument(0);
        if (!is_matrix(list)) {
            Items items;
            for (const NodePtr& item : list.operands) items.push_back(apply("'", {item}));
            const Type& row = list.type == &type_of<PointList>() ? type_of<PointRow>() : type_of<RowList>();
            return make_list(std::move(items), call_.location, is_row(list) ? type_of<List>() : row);
        }
        const Table table = table_of(list);
        return matrix(table.column_count(), table.row_count(),
                      [&](std::size_t i, std::size_t j) { return apply("'", {table.rows[j][i]}); });
    }

    /// Item by item. An argument that is not a list is used for every item.
    NodePtr map(std::string_view name) const {
        const Node& shape = is_list(*argument(0)) ? *argument(0) : *argument(1);
        for (const NodePtr& other : call_.arguments)
            if (is_list(*other)) require_same_size(shape.operands.size(), other->operands.size());
        Items items;
        for (std::size_t i = 0; i < shape.operands.size(); ++i) {
            Items operands;
            for (const NodePtr& other : call_.arguments)
                operands.push_back(is_list(*other) ? other->operands[i] : other);
            const bool of_numbers = name.starts_with('.') && is_scalar(*operands[0]) && is_scalar(*operands[1]);
            items.push_back(apply(of_numbers ? name.substr(1) : name, std::move(operands)));
        }
        return make_list(std::move(items), call_.location, *shape.type);
    }

    NodePtr product() const {
        const Node& first = *argument(0);
        const Node& second = *argument(1);
        const bool left_is_row = is_row(first);
        const bool right_is_column = !is_row(second) && !is_matrix(second);
        if (!left_is_row && !is_matrix(first) && right_is_column)
            compile_error(call_.location, "two columns cannot be multiplied",
                          "write `a'*b` for the scalar product, or `a.*b` for the product item by item");
        Table left = table_of(first);
        Table right = table_of(second);
        // In the plane, `[u, v]'*N` and `N'*[u, v]` leave out the third coordinate.
        if (second.type == &type_of<PointList>() && left.column_count() == 2) right.rows.pop_back();
        if (first.type == &type_of<PointRow>() && right.row_count() == 2) left.rows.front().pop_back();
        require_same_size(left.column_count(), right.row_count());
        const auto entry = [&](std::size_t i, std::size_t j) {
            Items terms;
            for (std::size_t k = 0; k < right.row_count(); ++k)
                terms.push_back(apply("*", {left.rows[i][k], right.rows[k][j]}));
            return sum(terms);
        };
        if (left_is_row && right_is_column) return entry(0, 0);
        if (right_is_column) return vector(left.row_count(), [&](std::size_t i) { return entry(i, 0); });
        if (left_is_row)
            return vector(right.column_count(), [&](std::size_t j) { return entry(0, j); }, type_of<RowList>());
        return matrix(left.row_count(), right.column_count(), entry);
    }

    NodePtr contraction() const {
        const Items& left = argument(0)->operands;
        const Items& right = argument(1)->operands;
        require_same_size(left.size(), right.size());
        Items terms;
        for (std::size_t i = 0; i < left.size(); ++i)
            terms.push_back(apply(is_list(*left[i]) ? ":" : "*", {left[i], right[i]}));
        return sum(terms);
    }

    NodePtr trace() const {
        const Table table = square_table();
        Items diagonal;
        for (std::size_t i = 0; i < table.row_count(); ++i) diagonal.push_back(table.rows[i][i]);
        return sum(diagonal);
    }

    NodePtr determinant() const { return determinant(small_table()); }

    NodePtr cofactors() const {
        const Table table = small_table();
        return matrix(table.row_count(), table.row_count(),
                      [&](std::size_t i, std::size_t j) { return cofactor(table, i, j); });
    }

    /// Null unless the indices are constants.
    NodePtr item() const {
        NodePtr found = argument(0);
        for (const NodePtr& index : std::span(call_.arguments).subspan(1)) {
            if (!index->constant || !is_list(*found)) return nullptr;
            const Integer position = value_of<Integer>(*index);
            if (position < 0 || position >= static_cast<Integer>(found->operands.size()))
                compile_error(index->location, fmt::format("the index {} is out of range: the list has {} items",
                                                           position, found->operands.size()));
            found = found->operands[position];
        }
        return found;
    }

private:
    const NodePtr& argument(std::size_t position) const { return call_.arguments[position]; }
    bool is_scalar(const Node& node) const {
        return call_.compiler.conversion_cost(node, type_of<Complex>()).has_value();
    }
    NodePtr apply(std::string_view name, Items operands) const {
        return call_.compiler.apply(name, std::move(operands), call_.location);
    }

    NodePtr sum(const Items& terms) const {
        if (terms.empty()) return make_constant(Integer{0}, call_.location);
        NodePtr total = terms.front();
        for (std::size_t i = 1; i < terms.size(); ++i) total = apply("+", {total, terms[i]});
        return total;
    }

    NodePtr vector(std::size_t size, const std::function<NodePtr(std::size_t)>& entry,
                   const Type& type = type_of<List>()) const {
        Items items;
        for (std::size_t i = 0; i < size; ++i) items.push_back(entry(i));
        return make_list(std::move(items), call_.location, type);
    }

    NodePtr matrix(std::size_t row_count, std::size_t column_count,
                   const std::function<NodePtr(std::size_t, std::size_t)>& entry) const {
        return vector(row_count,
                      [&](std::size_t i) { return vector(column_count, [&](std::size_t j) { return entry(i, j); }); });
    }

    void require_same_size(std::size_t left, std::size_t right) const {
        if (left != right)
            compile_error(call_.location,
                          fmt::format("these lists have {} and {} items, which do not agree", left, right));
    }

    Table table_of(const Node& list) const {
        if (is_row(list)) return {{list.operands}};
        Table table;
        for (const NodePtr& item : list.operands) {
            table.rows.push_back(is_matrix(list) ? item->operands : Items{item});
            require_same_size(table.column_count(), table.rows.back().size());
        }
        return table;
    }

    Table square_table() const {
        Table table = table_of(*argument(0));
        if (table.row_count() != table.column_count())
            compile_error(call_.location, fmt::format("this matrix has {} rows and {} columns, and must be square",
                                                      table.row_count(), table.column_count()));
        return table;
    }

    /// Expansion by minors grows as the factorial.
    Table small_table() const {
        constexpr std::size_t largest = 6;
        Table table = square_table();
        if (table.row_count() > largest)
            compile_error(call_.location, fmt::format("this works on lists of at most {0} by {0} items", largest));
        return table;
    }

    NodePtr determinant(const Table& table) const {
        if (table.row_count() == 0) return make_constant(Integer{1}, call_.location);
        if (table.row_count() == 1) return table.rows[0][0];
        Items terms;
        for (std::size_t j = 0; j < table.column_count(); ++j)
            terms.push_back(apply("*", {table.rows[0][j], cofactor(table, 0, j)}));
        return sum(terms);
    }

    NodePtr cofactor(Table table, std::size_t row, std::size_t column) const {
        table.rows.erase(table.rows.begin() + static_cast<std::ptrdiff_t>(row));
        for (Items& items : table.rows) items.erase(items.begin() + static_cast<std::ptrdiff_t>(column));
        const NodePtr minor = determinant(table);
        return (row + column) % 2 == 0 ? minor : apply("-", {minor});
    }

    const Call& call_;
};

/// `[a, b] = [b, a]`: all the values are computed before the first is assigned.
NodePtr assign_numbers(const Call& call) {
    const Items& targets = call.arguments[0]->operands;
    const Items& values = call.arguments[1]->operands;
    if (!std::all_of(targets.begin(), targets.end(), [](const NodePtr& target) { return target->assignable; }))
        return nullptr;
    if (targets.size() != values.size())
        compile_error(call.location,
                      fmt::format("{} values cannot be assigned to {} variables", values.size(), targets.size()));
    Items steps(2 * targets.size());
    for (std::size_t i = 0; i < targets.size(); ++i) {
        const auto held = std::make_shared<Variable>("", *targets[i]->type);
        steps[i] = make_initialization(held, call.compiler.convert(values[i], *held->type), call.location);
        steps[targets.size() + i] =
            call.compiler.apply("=", {targets[i], make_use(held, call.location)}, call.location);
    }
    return make_list(std::move(steps), call.location, type_of<void>());
}

} // namespace

void declare_lists(Library& library) {
    library.topic("Lists");
    const Parameter list{&type_of<List>()};
    const Parameter index{&type_of<Integer>()};
    const auto operation = [&](std::string_view heading, std::string_view help, std::vector<Parameter> parameters,
                               NodePtr (ListAlgebra::*compile)() const) {
        library.form(heading, help, std::move(parameters),
                     [compile](const Call& call) { return (ListAlgebra(call).*compile)(); });
    };
    const auto mapping = [&](std::string_view heading, std::vector<Parameter> parameters) {
        library.form(
            heading, "Item by item.", std::move(parameters),
            [name = heading.substr(0, heading.find('('))](const Call& call) { return ListAlgebra(call).map(name); });
    };

    operation("'(a)", "The conjugate transpose.", {list}, &ListAlgebra::transpose);
    operation("*(a, b)", "The product of vectors and matrices.", {list, list}, &ListAlgebra::product);
    operation(":(a, b)", "The sum of the products of matching items.", {list, list}, &ListAlgebra::contraction);
    operation("trace(a)", "The sum of the diagonal.", {list}, &ListAlgebra::trace);
    operation("det(a)", "The determinant.", {list}, &ListAlgebra::determinant);
    operation("Cofactor(a)", "The matrix of cofactors.", {list}, &ListAlgebra::cofactors);
    for (const std::string name : {"[]", "()"}) {
        operation(name + "(a, i)", "An item.", {list, index}, &ListAlgebra::item);
        operation(name + "(a, i, j)", "An item.", {list, index, index}, &ListAlgebra::item);
    }

    for (const std::string_view heading : {"+(a, b)", "-(a, b)", ".*(a, b)", "./(a, b)"})
        mapping(heading, {list, list});
    for (const std::string_view heading : {"+(a)", "-(a)"}) mapping(heading, {list});
    for (const Type* number : {&type_of<Integer>(), &type_of<double>(), &type_of<Complex>()}) {
        mapping("*(a, b)", {{number}, list});
        mapping("*(a, b)", {list, {number}});
        mapping("/(a, b)", {list, {number}});
    }
    library.form("=(variables, values)", "Assigns to several numbers at once.", {list, list}, assign_numbers);
}

} // namespace ritz
