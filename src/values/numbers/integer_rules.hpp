// The operations on `int`, at many points at once.
#pragma once

#include "runtime/node.hpp"
#include "symbolic/expression.hpp"

namespace ritz {

/// Arithmetic, `min`, `max` or a comparison, on the symbols of two integers.
Symbol apply_to_integers(Tracer& tracer, Operation operation, Symbol left, Symbol right);

/// Of one of those, or of `negate` or `abs`.
PointRule integer_rule(Operation operation);

/// For an `int` that is made from a real, after `rounding` if there is one.
PointRule to_integer_rule(double (*rounding)(double) = nullptr);

} // namespace ritz
