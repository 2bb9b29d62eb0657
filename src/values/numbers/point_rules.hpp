// The usual ways in which a built-in is done at many points at once: arguments for Overload::traced.
#pragma once

#include "runtime/node.hpp"
#include "symbolic/expression.hpp"

namespace ritz {

/// Of one or two real operands.
PointRule rule_for(Operation operation, Linearity linearity = Linearity::none);
/// For a function that has no side effect, does not throw, and may be called from any thread.
PointRule rule_for(double (*function)(double));
PointRule rule_for(double (*function)(double, double));

PointRule rule_for(ComplexSymbol (*build)(Graph&, ComplexSymbol), Linearity linearity = Linearity::none);
PointRule rule_for(ComplexSymbol (*build)(Graph&, ComplexSymbol, ComplexSymbol), Linearity linearity = Linearity::none);

/// For a change of type that keeps the value.
PointRule same_value_rule();

} // namespace ritz
