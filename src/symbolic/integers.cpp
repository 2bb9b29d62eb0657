#include "symbolic/integers.hpp"

#include "symbolic/operations.hpp"
#include "symbolic/strict.hpp"

#include <limits>

namespace ritz {
namespace {

/// Doubles hold every integer below this.
constexpr double first_rounded = 0x1p53;
constexpr double beyond_integers = 0x1p63;

double real_of_bits(double bits) {
    return static_cast<double>(std::bit_cast<Integer>(bits));
}

double bits_of_real(double whole) {
    return bits_of(std::abs(whole) < beyond_integers ? static_cast<Integer>(whole)
                                                     : std::numeric_limits<Integer>::min());
}

/// On the result of `operation`, from those on its operands. It holds for a result that wraps round too.
double bound_after(Operation operation, double left, double right) {
    switch (operation) {
    case Operation::add:
    case Operation::subtract: return std::min(left + right, beyond_integers);
    case Operation::multiply: return std::min(left * right, beyond_integers);
    case Operation::divide: return left;
    case Operation::remainder: return std::min(left, right);
    case Operation::min:
    case Operation::max: return std::max(left, right);
    default: return is_piecewise_constant(operation) ? 1 : beyond_integers;
    }
}

/// Whether the operation on doubles is exact for any integers that they hold exactly.
bool never_rounds(Operation operation) {
    return operation == Operation::remainder || operation == Operation::min || operation == Operation::max ||
           is_piecewise_constant(operation);
}

Symbol without_negative_zero(Graph& graph, Symbol whole) {
    return apply_strictly(graph, Operation::add, whole, graph.constant(0));
}

Symbol apply_to_doubles(Graph& graph, Operation operation, Symbol left, Symbol right) {
    using enum Operation;
    if (operation == subtract) return apply_strictly(graph, operation, left, right);
    const Symbol result = graph.apply(operation, left, right);
    if (operation == divide) return without_negative_zero(graph, graph.apply(truncate, result));
    return operation == multiply || operation == remainder ? without_negative_zero(graph, result) : result;
}

} // namespace

Symbol Integers::number(Graph& graph, Integer value, bool is_fixed) {
    const auto real = static_cast<double>(value);
    // A constant would be folded into its rounded value.
    if (std::abs(real) >= first_rounded) return from_bits(graph, graph.parameter(bits_of(value)));
    return is_fixed || value == 0 ? graph.constant(real) : graph.parameter(real);
}

Symbol Integers::from_bits(Graph& graph, Symbol bits) {
    if (const std::optional<double> known = graph.constant_value(bits))
        return number(graph, std::bit_cast<Integer>(*known), true);
    const Symbol integer = graph.apply(real_of_bits, bits);
    known_.try_emplace(integer, Facts{beyond_integers, bits});
    return integer;
}

Symbol Integers::from_real(Graph& graph, Symbol real) {
    const Symbol fits =
        graph.apply(Operation::less, graph.apply(Operation::abs, real), graph.constant(beyond_integers));
    const Symbol whole = without_negative_zero(graph, graph.apply(Operation::truncate, real));
    return graph.select(fits, whole, graph.constant(-beyond_integers));
}

std::optional<Integer> Integers::uniform_value(Graph& graph, Symbol integer) {
    if (!graph.uniform_value(integer)) return std::nullopt;
    return std::bit_cast<Integer>(graph.node(bits(graph, integer)).value);
}

Symbol Integers::apply(Graph& graph, Operation operation, OnBits exact, Symbol left, Symbol right) {
    const Facts a = facts_of(graph, left);
    const Facts b = facts_of(graph, right);
    const double bound = bound_after(operation, a.bound, b.bound);
    const bool is_small = bound < first_rounded;
    if (!a.bits && !b.bits && (is_small || never_rounds(operation))) {
        const Symbol result = apply_to_doubles(graph, operation, left, right);
        known_.try_emplace(result, Facts{bound});
        return result;
    }
    const Symbol left_bits = bits(graph, left);
    const Symbol wide = from_bits(graph, graph.apply(exact, left_bits, bits(graph, right)));
    if (is_small) known_[wide] = {bound};
    if (operation != Operation::divide && operation != Operation::remainder) return wide;
    // A division by zero shows, as it does among small integers.
    return graph.select(right, wide, graph.apply(operation, left, graph.constant(0)));
}

Integers::Facts Integers::facts_of(Graph& graph, Symbol integer) {
    if (const auto found = known_.find(integer); found != known_.end()) return found->second;
    return known_.emplace(integer, deduce(graph, integer)).first->second;
}

Integers::Facts Integers::deduce(Graph& graph, Symbol integer) {
    if (const std::optional<double> value = graph.uniform_value(integer))
        return {std::isfinite(*value) ? std::abs(*value) : beyond_integers};
    const GraphNode node = graph.node(integer);
    const auto [first, second, third] = node.operands;
    // Labels, and the numbers of cells, have 32 bits.
    if (node.kind == NodeKind::quantity) return {0x1p31};
    if (node.kind == NodeKind::select) {
        const Facts a = facts_of(graph, second);
        const Facts b = facts_of(graph, third);
        if (!a.bits && !b.bits) return {std::max(a.bound, b.bound)};
        const Symbol if_true = bits(graph, second);
        return {std::max(a.bound, b.bound), graph.select(first, if_true, bits(graph, third))};
    }
    const bool rounds = node.is(Operation::floor) || node.is(Operation::ceil) || node.is(Operation::truncate);
    const bool is_test = node.kind == NodeKind::operation && is_piecewise_constant(node.operation()) && !rounds;
    return {is_test ? 1 : beyond_integers};
}

Symbol Integers::bits(Graph& graph, Symbol integer) {
    const Symbol own = facts_of(graph, integer).bits;
    return own ? own : graph.apply(bits_of_real, integer);
}

} // namespace ritz
