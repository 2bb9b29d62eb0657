#include "symbolic/strict.hpp"

#include <cmath>

namespace ritz {
namespace {

bool vanishes_within(const Graph& graph, Symbol symbol, int& visits) {
    if (graph.uniform_value(symbol)) return graph.is_zero(symbol);
    const GraphNode node = graph.node(symbol);
    if (node.kind != NodeKind::operation || --visits < 0) return false;
    const auto operand = [&](int index) { return vanishes_within(graph, node.operands[index], visits); };
    switch (node.operation()) {
    case Operation::multiply: return graph.is_zero(node.operands[1]) || operand(0) || operand(1);
    case Operation::add:
    case Operation::subtract: return operand(0) && operand(1);
    case Operation::divide:
    case Operation::negate: return operand(0);
    default: return false;
    }
}

/// Whether Graph::apply would use an identity that does not hold for all numbers.
bool is_changed_by_zero(const Graph& graph, Operation operation, Symbol left, Symbol right) {
    if (graph.constant_value(left) && graph.constant_value(right)) return false;
    const auto is_signed_zero = [&](Symbol symbol, bool negative) {
        return graph.is_zero(symbol) && std::signbit(graph.node(symbol).value) == negative;
    };
    switch (operation) {
    case Operation::add: return is_signed_zero(left, false) || is_signed_zero(right, false);
    case Operation::subtract: return is_signed_zero(left, false) || is_signed_zero(right, true);
    case Operation::multiply: return graph.is_zero(left) || graph.is_zero(right);
    case Operation::divide: return graph.is_zero(left);
    default: return false;
    }
}

} // namespace

bool vanishes(const Graph& graph, Symbol symbol) {
    // Shared operands could make the search exponential.
    int visits = 64;
    return vanishes_within(graph, symbol, visits);
}

Symbol apply_strictly(Graph& graph, Operation operation, Symbol left, Symbol right) {
    if (graph.has_argument(left) || graph.has_argument(right)) {
        if (vanishes(graph, left)) left = graph.constant(0);
        if (vanishes(graph, right)) right = graph.constant(0);
        return graph.apply(operation, left, right);
    }
    if (!is_changed_by_zero(graph, operation, left, right)) return graph.apply(operation, left, right);
    const std::optional<double> a = graph.uniform_value(left);
    const std::optional<double> b = graph.uniform_value(right);
    // A constant is what later steps can drop, and a zero has no derivative worth keeping from a factor of 0.
    if (a && b && (operation == Operation::multiply || operation == Operation::divide))
        return graph.constant(evaluate(operation, *a, *b));
    return graph.insert({.kind = NodeKind::operation,
                         .code = std::uint8_t(operation),
                         .operands = {left, right},
                         .value = a && b ? evaluate(operation, *a, *b) : 0});
}

} // namespace ritz
