#include "symbolic/active.hpp"

#include <algorithm>

namespace ritz {

Symbol active_parameter(Graph& graph, int number, double value) {
    return graph.insert({.kind = NodeKind::parameter, .code = 1, .component = number, .value = value});
}

std::optional<int> active_number(const GraphNode& node) {
    return node.kind == NodeKind::parameter && node.code != 0 ? std::optional(node.component) : std::nullopt;
}

bool is_active(const Graph& graph, ComplexSymbol value) {
    return std::ranges::any_of(graph.dependencies(std::array{value.real, value.imaginary}),
                               [&](Symbol symbol) { return active_number(graph.node(symbol)).has_value(); });
}

} // namespace ritz
