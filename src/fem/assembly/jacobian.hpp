// The derivative of a non-linear form, by the chain rule on its integrands.
#pragma once

#include "fem/form.hpp"

namespace ritz {

/// A component of the unknown of a non-linear form, as the residual reads it.
struct UnknownComponent {
    Field field;
    int component = 0;
};

/// The bilinear form that is the derivative of `residual`, a linear form, with respect to its unknowns.
/// `unknowns` has an entry for each component of the trial function. Throws an Error if an unknown is read
/// through something that has no derivative.
Form jacobian_form(Graph& graph, const Form& residual, std::span<const UnknownComponent> unknowns);

} // namespace ritz
