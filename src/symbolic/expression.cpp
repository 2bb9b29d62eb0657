#include "symbolic/expression.hpp"

#include "symbolic/operations.hpp"
#include "symbolic/strict.hpp"

#include <algorithm>
#include <bit>
#include <limits>

namespace ritz {
namespace {

/// Higher powers lose more to repeated rounding than they gain over std::pow.
constexpr double max_expanded_power = 16;

std::array<std::uint64_t, 4> words_of(const GraphNode& node) {
    const auto pack = [](std::uint32_t high, std::uint32_t low) { return std::uint64_t{high} << 32 | low; };
    const std::uint32_t codes = unsigned(node.kind) | unsigned(node.code) << 8 | unsigned(node.derivative) << 16;
    return {pack(codes, node.source), pack(node.operands[0].node, node.operands[1].node),
            pack(node.component, node.operands[2].node), std::bit_cast<std::uint64_t>(node.value)};
}

constexpr std::uint32_t bit_of(NodeKind kind) {
    return 1U << unsigned(kind);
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

Symbol Graph::parameter(double value, const void* variable) {
    const auto is_same = [&](const void* known) { return known == variable; };
    const Index source = variable ? find_or_add(variables_, variable, is_same) : no_index;
    return insert({.kind = NodeKind::parameter, .source = source, .value = value});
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
    RITZ_ASSERT(operand_count(operation) == 1);
    const GraphNode inner = node(operand);
    if (inner.kind == NodeKind::constant) return constant(evaluate(operation, inner.value));
    if (operation == Operation::negate && inner.is(operation)) return inner.operands[0];
    return insert_operation(operation, operand, {});
}

Symbol Graph::apply(Operation operation, Symbol left, Symbol right) {
    RITZ_ASSERT(operand_count(operation) == 2);
    if (const std::optional<Symbol> simpler = simplify(operation, left, right)) return *simpler;
    if ((operation == Operation::add || operation == Operation::multiply) && right < left) std::swap(left, right);
    return insert_operation(operation, left, right);
}

Symbol Graph::insert_operation(Operation operation, Symbol left, Symbol right) {
    const std::optional<double> a = uniform_value(left);
    const std::optional<double> b = right ? uniform_value(right) : 0.0;
    return insert({.kind = NodeKind::operation,
                   .code = std::uint8_t(operation),
                   .operands = {left, right},
                   .value = a && b ? evaluate(operation, *a, *b) : 0});
}

/// Identities hold for constants alone. Parameters decide only between branches, which keeps their derivatives.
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
    case Operation::power: return simplify_power(left, right);
    case Operation::logical_and:
        if (uniform_value(left) == 0.0) return constant(0);
        break;
    case Operation::logical_or:
        if (uniform_value(left).value_or(0) != 0) return constant(1);
        break;
    default: break;
    }
    return std::nullopt;
}

std::optional<Symbol> Graph::simplify_power(Symbol base, Symbol exponent) {
    const std::optional<double> known = uniform_value(exponent);
    if (!known || uniform_value(base)) return std::nullopt;
    const std::optional<Symbol> product = expand_power(base, *known);
    if (!product || constant_value(exponent)) return product;
    // b^p = b^n b^(p - n). The second factor is 1 and costs nothing once lowered, but it has the derivative by p.
    return multiply(*product, insert_operation(Operation::power, base, subtract(exponent, constant(*known))));
}

std::optional<Symbol> Graph::expand_power(Symbol base, double exponent) {
    if (exponent == 0.5) {
        // The power, unlike the root, is positive at -0 and at minus infinity.
        constexpr double infinity = std::numeric_limits<double>::infinity();
        const Symbol root = apply(Operation::sqrt, apply_strictly(*this, Operation::add, base, constant(0)));
        const Symbol is_lowest = apply(Operation::equal, base, constant(-infinity));
        return select(is_lowest, constant(infinity), root);
    }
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
    const std::optional<double> a = uniform_value(left);
    const std::optional<double> b = uniform_value(right);
    const double value = a && b ? function(*a, *b) : 0;
    if (constant_value(left) && constant_value(right)) return constant(value);
    const Index source = find_or_add(functions_, function, [&](PureFunction known) { return known == function; });
    return insert({.kind = NodeKind::function, .source = source, .operands = {left, right}, .value = value});
}

Symbol Graph::select(Symbol condition, Symbol if_true, Symbol if_false) {
    if (const std::optional<double> known = uniform_value(condition)) return *known != 0 ? if_true : if_false;
    if (if_true == if_false) return if_true;
    return insert({.kind = NodeKind::select, .operands = {condition, if_true, if_false}});
}

Symbol Graph::tuple(std::span<const Symbol> symbols) {
    GraphNode node{.kind = NodeKind::tuple};
    RITZ_ASSERT(symbols.size() <= node.operands.size());
    for (std::size_t index = 0; index < node.operands.size(); ++index)
        node.operands[index] = index < symbols.size() ? symbols[index] : constant(0);
    return insert(node);
}

Symbol Graph::at(Symbol value, const std::array<Symbol, 3>& position) {
    if (uniform_value(value)) return value;
    return insert({.kind = NodeKind::at, .operands = {value, tuple(position)}});
}

Symbol Graph::convect(std::span<const Symbol> velocity, Symbol time, Symbol value) {
    if (uniform_value(value) || is_zero(time)) return value;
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

std::optional<double> Graph::uniform_value(Symbol symbol) const {
    using enum NodeKind;
    constexpr std::uint32_t uniform = bit_of(constant) | bit_of(parameter) | bit_of(operation) | bit_of(function);
    return (kinds_[symbol.node] & ~uniform) == 0 ? std::optional(nodes_[symbol.node].value) : std::nullopt;
}

bool Graph::depends_on(Symbol symbol, NodeKind kind) const {
    return (kinds_[symbol.node] & bit_of(kind)) != 0;
}

bool Graph::has_callback(Symbol symbol) const {
    return depends_on(symbol, NodeKind::callback);
}

bool Graph::has_argument(Symbol symbol) const {
    return depends_on(symbol, NodeKind::argument);
}

Index& Graph::bucket_of(const GraphNode& node) {
    const std::array<std::uint64_t, 4> words = words_of(node);
    std::uint64_t hash = 0;
    for (const std::uint64_t word : words) hash = std::rotl((hash ^ word) * 0x9e3779b97f4a7c15, 27);
    for (;; ++hash) {
        Index& bucket = buckets_[hash & (buckets_.size() - 1)];
        if (bucket == no_index || words_of(nodes_[bucket]) == words) return bucket;
    }
}

Symbol Graph::insert(const GraphNode& node) {
    RITZ_ASSERT(std::ranges::all_of(node.operands, [&](Symbol operand) { return operand.node < size(); }));
    if (buckets_.size() <= 2 * nodes_.size()) {
        buckets_.assign(std::max<std::size_t>(64, 4 * buckets_.size()), no_index);
        nodes_.reserve(buckets_.size() / 2);
        kinds_.reserve(buckets_.size() / 2);
        for (Index known = 0; known < size(); ++known) bucket_of(nodes_[known]) = known;
    }
    Index& bucket = bucket_of(node);
    if (bucket != no_index) return {bucket};
    bucket = size();
    std::uint32_t kinds = bit_of(node.kind);
    for (const Symbol operand : node.operands)
        if (operand) kinds |= kinds_[operand.node];
    kinds_.push_back(kinds);
    nodes_.push_back(node);
    return {bucket};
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
