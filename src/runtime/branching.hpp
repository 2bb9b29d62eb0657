// The operators that evaluate only some of their operands, or in a set order.
#pragma once

#include "runtime/node.hpp"

namespace ritz {

/// `condition ? if_true : if_false`, whose branches have the type `type`.
NodePtr make_conditional(const Type& type, NodePtr condition, NodePtr if_true, NodePtr if_false, Location location);

/// `left && right` and `left || right`, of two bools.
NodePtr make_and(NodePtr left, NodePtr right, Location location);
NodePtr make_or(NodePtr left, NodePtr right, Location location);

/// `first, second`
NodePtr make_sequence(NodePtr first, NodePtr second, Location location);

} // namespace ritz
