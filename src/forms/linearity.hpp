// Checks, before anything runs, that an integrand is linear in its test function and at most so in its unknown.
#pragma once

#include "forms/integral_syntax.hpp"

namespace ritz {

enum class TermKind { zero, linear, bilinear };

/// Throws a ScriptError that points to the term at fault. `sign` is that of the integral in its form, for the help.
TermKind classify(const Compiler& compiler, const IntegralSyntax& integral, double sign);

} // namespace ritz
