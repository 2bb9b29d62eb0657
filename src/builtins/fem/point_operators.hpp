// Operators on expressions of the point: derivatives, values elsewhere, transport and jumps.
#pragma once

#include "runtime/node.hpp"

namespace ritz {

/// Whether the node is `f(x, y)` or a `convect`, which read their operand at another point than the current one.
bool reads_elsewhere(const Node& node);

} // namespace ritz
