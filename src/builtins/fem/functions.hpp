// Finite element functions in a script: their declaration, assignment to them, and their values at points.
#pragma once

#include "builtins/values/function.hpp"
#include "compile/overload.hpp"
#include "element/derivative.hpp"

namespace ritz {

bool is_function(const Node& node);
bool is_complex_function(const Node& node);

/// A derivative of a function, or its value, at the current point.
NodePtr make_field_value(Session& session, const NodePtr& function, Derivative derivative, Location location);

/// Moves a function to the current mesh of its `fespace`, by interpolation.
template <class Scalar>
void move_to_current_mesh(Session& session, Coefficients<Scalar>& coefficients);

/// What the components that `nodes` give have in common. Throws an Error unless they are those of one function, in
/// their order.
template <class Scalar>
std::shared_ptr<Coefficients<Scalar>> whole_function(std::span<const NodePtr> nodes);

} // namespace ritz
