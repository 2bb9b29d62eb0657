// Checks, before anything runs, that an integrand is linear in its test function and at most so in its unknown.
#pragma once

#include "forms/integral_syntax.hpp"

namespace ritz {

enum class TermKind { zero, linear, bilinear };

/// Throws a ScriptError that points to the term at fault. `sign` is that of the integral in its form, for the help.
TermKind classify(const Compiler& compiler, const IntegralSyntax& integral, double sign);

/// The same for a side of an equation of `on`, which is at most linear in the unknowns and has no test function.
void check_side_of_equation(const Compiler& compiler, const Node& side);

} // namespace ritz
