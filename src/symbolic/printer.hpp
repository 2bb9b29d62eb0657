// Writes a graph as text, for tests and for debugging.
#pragma once

#include "symbolic/expression.hpp"

#include <string>
#include <string_view>

namespace ritz {

std::string_view name_of(Operation operation);
std::string_view name_of(Quantity quantity);
std::string_view name_of(NodeKind kind);
std::string_view name_of(FrameKind kind);
/// "dx", "dxy" and so on; empty for none.
std::string name_of(Derivative derivative);

/// A line such as `%2 = multiply %0 %1` for each node that `roots` depend on, numbered anew, and one for the roots.
std::string listing(const Graph& graph, std::span<const Symbol> roots);

} // namespace ritz
