// Warns where an expression of the point has no point to be evaluated at, or where a variable takes a coordinate's
// place.
#pragma once

#include "compile/compiler.hpp"

namespace ritz {

/// For a value that is computed once, as in `real f = sin(x)` and `cout << u`.
void doubt_missing_point(Compiler& compiler, const Node& value);

/// For the target of an assignment. A script that sets `x` has a point from then on, and a border must set the real
/// `x`.
void note_assignment(Compiler& compiler, const Node& target);

/// For an expression that is evaluated at many points, as in `Vh u = sin(x)` after `real x`.
void doubt_hidden_coordinates(Compiler& compiler, const Node& expression);

} // namespace ritz
