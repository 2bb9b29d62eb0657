// Active parameters: the numbers by which a derivative is going to be taken, or that depend on those.
#pragma once

#include "symbolic/expression.hpp"

namespace ritz {

/// Each `number` gives a node of its own, whatever its value.
Symbol active_parameter(Graph& graph, int number, double value);

/// None for any other node.
std::optional<int> active_number(const GraphNode& node);

/// Whether it depends on an active parameter.
bool is_active(const Graph& graph, ComplexSymbol value);

} // namespace ritz
