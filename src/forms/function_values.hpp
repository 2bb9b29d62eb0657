// Reads a script's finite element functions at points, and interpolates into them.
#pragma once

#include "compile/overload.hpp"
#include "element/derivative.hpp"
#include "fem/transfer/functionals.hpp"
#include "values/fem/function.hpp"

namespace ritz {

bool is_function(const Node& node);
bool is_complex_function(const Node& node);

/// A derivative of a function, or its value, at the current point.
NodePtr make_field_value(Session& session, const NodePtr& function, Derivative derivative, Location location);

/// `values` has an entry for each component. They may read the target.
template <class Scalar>
void interpolate_into(Tracer& tracer, const std::vector<ComplexSymbol>& values, Coefficients<Scalar>& target,
                      DofVisits visits = DofVisits::once);

/// Moves a function to the current mesh of its `fespace`, by interpolation.
template <class Scalar>
void move_to_current_mesh(Session& session, Coefficients<Scalar>& coefficients);

/// What the components that `nodes` give have in common. Throws an Error unless they are those of one function, in
/// their order.
template <class Scalar>
std::shared_ptr<Coefficients<Scalar>> whole_function(std::span<const NodePtr> nodes);

} // namespace ritz
