// The equations of `on`, such as `ux*N.x + uy*N.y = 0`: from their syntax to a coefficient for each unknown.
#pragma once

#include "forms/weak_form.hpp"

namespace ritz {

/// The two sides of an argument that is written `left = right`, and whose left is no mere name. Otherwise null.
const ast::Binary* equation_in(const ast::Argument& argument);

/// For `[a, b] = [1, 2]`, what `a = 1, b = 2` would give. None unless the left is a list of names.
std::optional<std::vector<NamedArgument>> compile_named_values(Compiler& compiler, const ast::Binary& equation);

/// One for each item, if the sides are lists. The unknowns' names must stand for the trial function.
std::vector<WeakForm::Equation> compile_equations(Compiler& compiler, const ast::Binary& equation);

/// Checks that the sides are numbers, and linear in the unknowns.
WeakForm::Equation make_equation(Compiler& compiler, NodePtr left, NodePtr right);

/// Unless `with_value`, a side that holds no unknown is not run, and counts as zero.
BoundaryEquation trace_equation(Tracer& tracer, const WeakForm::Equation& equation, bool with_value);

} // namespace ritz
