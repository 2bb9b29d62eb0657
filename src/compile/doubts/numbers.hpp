// Warns where an `int` loses a fraction. Where that depends on the values, it warns as the script runs, if it happens.
#pragma once

#include "compile/compiler.hpp"

namespace ritz {

/// `int dt = 0.1` and `real dt = T/n`. Gives the node to convert to `type`, in place of `node`.
NodePtr watch_conversion(Compiler& compiler, NodePtr node, const Type& type);

/// `t += dt` and its kind, for an `int t`. Gives the node to use in place of `step`.
NodePtr watch_update(Session& session, const Node& target, NodePtr step);

/// `10^-3`. Gives the node to use in place of `power`, which `base^exponent` has been compiled to.
NodePtr watch_power(Session& session, NodePtr power, const NodePtr& base, const NodePtr& exponent);

} // namespace ritz
