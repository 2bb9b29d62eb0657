#include "symbolic/expression.hpp"

#include "symbolic/operations.hpp"

#include <algorithm>
#include <bit>

namespace ritz {
namespace {

/// Higher powers lose more to repeated rounding than they gain over std::pow.
constexpr double max_expanded_power = 16;

std::array<std::uint64_t, 4> words_of(const GraphNode& node) {
    const auto pack = [](std::uint32_t high, std::uint32_t low) { return std::uint64_t{high} << 32 | low; };
    const std::uint32_t codes =
        unsigned(node.kind) | unsigned(node.code) << 4 | unsigned(node.derivative) << 12 | node.component << 16;
    return {pack(codes, node.source), pack(node.operands[0].node, node.operands[1].node),
            pack(0, node.operands[2].node), std::bit_cast<std::uint64_t>(node.value)};
}

template <class Entry, class Equal>
Index find_or_add(std::vector<Entry>& table, const Entry& entry, Equal equal) {
    const auto index = std::find_if(table.begin(), table.end(), equal) - table.begin();
    if (index == std::ssize(table)) table.push_back(entry);
    return static_cast<Index>(index);
}

} // namespace

double evaluate(Operation operation, double left, double right) {
    return with_function(operation, [=](auto function) { return function(left, right); });
}

Symbol Graph::constant(double value) {
    return insert({.value = value});
}

Symbol Graph::quantity(Quantity quantity) {
    return insert({.kind = NodeKind::quantity, .code = std::uint8_t(quantity)});
}

Symbol Graph::field(const Field& field, int component, Derivative derivative) {
    const Index source = find_or_add(fields_, field, [&](const Field& known) {
        return known.space == field.space && known.coefficients == field.coefficients && known.stride == field.stride;
    });
    return insert({.kind = NodeKind::field, .derivative = derivative, .component = component, .source = source});
}

Symbol Graph::argument(Role role, int component, Derivative derivative) {
    return insert(
        {.kind = NodeKind::argument, .code = std::uint8_t(role), .derivative = derivative, .component = component});
}

ComplexSymbol Graph::callback(PointCallback function) {
    const auto source = static_cast<Index>(callbacks_.size());
    callbacks_.push_back(std::move(function));
    return {insert({.kind = NodeKind::callback, .source = source}),
            insert({.kind = NodeKind::callback, .component = 1, .source = source})};
}

Symbol Graph::apply(Operation operation, Symbol operand) {
    const GraphNode inner = node(operand);
    if (inner.kind == NodeKind::constant) return constant(evaluate(operation, inner.value));
    if (operation == Operation::negate && inner.kind == NodeKind::operation && operation_of(inner) == operation)
        return inner.operands[0];
    return insert({.kind = NodeKind::operation, .code = std::uint8_t(operation), .operands = {operand}});
}

Symbol Graph::apply(Operation operation, Symbol left, Symbol right) {
    if (const std::optional<Symbol> simpler = simplify(operation, left, right)) return *simpler;
    if ((operation == Operation::add || operation == Operation::multiply) && right < left) std::swap(left, right);
    return insert({.kind = NodeKind::operation, .code = std::uint8_t(operation), .operands = {left, right}});
}

std::optional<Symbol> Graph::simplify(Operation operation, Symbol left, Symbol right) {
    const std::optional<double> a = constant_value(left);
    const std::optional<double> b = constant_value(right);
    if (a && b) return constant(evaluate(operation, *a, *b));
    switch (operation) {
    case Operation::add:
        if (a == 0.0) return right;
        if (b == 0.0) return left;
        break;
    case Operation::subtract:
        if (a == 0.0) return negate(right);
        if (b == 0.0) return left;
        break;
    case Operation::multiply:
        if (a == 0.0 || b == 0.0) return constant(0);
        if (a == 1.0 || b == 1.0) return a ? right : left;
        if (a == -1.0 || b == -1.0) return negate(a ? right : left);
        break;
    case Operation::divide:
        if (a == 0.0 || b == 1.0) return left;
        break;
    case Operation::power:
        if (b) return expand_power(left, *b);
        break;
    case Operation::logical_and:
        if (a == 0.0) return constant(0);
        break;
    case Operation::logical_or:
        if (a && *a != 0) return constant(1);
        break;
    default: break;
    }
    return std::nullopt;
}

std::optional<Symbol> Graph::expand_power(Symbol base, double exponent) {
    if (exponent == 0.5) return apply(Operation::sqrt, base);
    if (!(std::abs(exponent) <= max_expanded_power) || exponent != std::trunc(exponent)) return std::nullopt;
    Symbol product = constant(1);
    for (int bits = static_cast<int>(std::abs(exponent)); bits > 0; bits /= 2) {
        if (bits % 2 == 1) product = multiply(product, base);
        if (bits > 1) base = multiply(base, base);
    }
    return exponent < 0 ? divide(constant(1), product) : product;
}

Symbol Graph::apply(double (*function)(double), Symbol operand) {
    return apply(PureFunction{.unary = function}, operand, operand);
}

Symbol Graph::apply(double (*function)(double, double), Symbol left, Symbol right) {
    return apply(PureFunction{.binary = function}, left, right);
}

Symbol Graph::apply(PureFunction function, Symbol left, Symbol right) {
    const std::optional<double> a = constant_value(left);
    const std::optional<double> b = constant_value(right);
    if (a && b) return constant(function.unary ? function.unary(*a) : function.binary(*a, *b));
    const Index source = find_or_add(functions_, function, [&](PureFunction known) { return known == function; });
    return insert({.kind = NodeKind::function, .source = source, .operands = {left, right}});
}

Symbol Graph::select(Symbol condition, Symbol if_true, Symbol if_false) {
    if (const std::optional<double> known = constant_value(condition)) return *known != 0 ? if_true : if_false;
    if (if_true == if_false) return if_true;
    return insert({.kind = NodeKind::select, .operands = {condition, if_true, if_false}});
}

Symbol Graph::tuple(std::span<const Symbol> symbols) {
    GraphNode node{.kind = NodeKind::tuple};
    for (std::size_t index = 0; index < node.operands.size(); ++index)
        node.operands[index] = index < symbols.size() ? symbols[index] : constant(0);
    return insert(node);
}

Symbol Graph::at(Symbol value, const std::array<Symbol, 3>& position) {
    if (constant_value(value)) return value;
    return insert({.kind = NodeKind::at, .operands = {value, tuple(position)}});
}

Symbol Graph::convect(std::span<const Symbol> velocity, Symbol time, Symbol value) {
    if (constant_value(value) || is_zero(time)) return value;
    return insert({.kind = NodeKind::convect, .operands = {value, tuple(velocity), time}});
}

Symbol Graph::jump(Symbol value) {
    return subtract(other_side(value), value);
}

Symbol Graph::mean(Symbol value) {
    return divide(add(value, other_side(value)), quantity(Quantity::cells_on_facet));
}

Symbol Graph::other_side(Symbol value) {
    return is_zero(value) ? value : insert({.kind = NodeKind::other_side, .operands = {value}});
}

std::optional<double> Graph::constant_value(Symbol symbol) const {
    const GraphNode& node = nodes_[symbol.node];
    return node.kind == NodeKind::constant ? std::optional(node.value) : std::nullopt;
}

bool Graph::depends_on(Symbol symbol, NodeKind kind) const {
    return (kinds_[symbol.node] >> unsigned(kind) & 1) != 0;
}

bool Graph::has_callback(Symbol symbol) const {
    return depends_on(symbol, NodeKind::callback);
}

bool Graph::has_argument(Symbol symbol) const {
    return depends_on(symbol, NodeKind::argument);
}

Index& Graph::slot_of(const GraphNode& node) {
    const std::array<std::uint64_t, 4> words = words_of(node);
    std::uint64_t hash = 0;
    for (const std::uint64_t word : words) hash = std::rotl((hash ^ word) * 0x9e3779b97f4a7c15, 27);
    for (;; ++hash) {
        Index& slot = slots_[hash & (slots_.size() - 1)];
        if (slot == no_index || words_of(nodes_[slot]) == words) return slot;
    }
}

Symbol Graph::insert(const GraphNode& node) {
    if (slots_.size() <= 2 * nodes_.size()) {
        slots_.assign(std::max<std::size_t>(64, 4 * slots_.size()), no_index);
        for (Index known = 0; known < size(); ++known) slot_of(nodes_[known]) = known;
    }
    Index& slot = slot_of(node);
    if (slot != no_index) return {slot};
    slot = size();
    std::uint32_t kinds = 1U << unsigned(node.kind);
    for (const Symbol operand : node.operands)
        if (operand) kinds |= kinds_[operand.node];
    kinds_.push_back(kinds);
    nodes_.push_back(node);
    return {slot};
}

std::vector<Symbol> Graph::dependencies(std::span<const Symbol> roots) const {
    std::vector<char> needed(nodes_.size());
    for (const Symbol root : roots) needed[root.node] = true;
    std::vector<Symbol> symbols;
    for (Index number = size() - 1; number >= 0; --number) {
        if (!needed[number]) continue;
        symbols.push_back({number});
        for (const Symbol operand : nodes_[number].operands)
            if (operand) needed[operand.node] = true;
    }
    std::reverse(symbols.begin(), symbols.end());
    return symbols;
}

} // namespace ritz
