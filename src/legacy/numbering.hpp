// The degrees of freedom of release 0.1, and the way between them and today's.
#pragma once

#include "fem/space/space.hpp"

namespace ritz::legacy {

/// It numbered nodes as the cells met them, directed joined edges by their classes of vertices, and took the
/// functionals as the families of elements state them.
extern const DofConvention dofs_of_0_1;

/// Whether equal coefficients give equal functions. Here and below, the spaces differ in their convention alone.
bool have_same_dofs(const Space& first, const Space& second);

/// The coefficients in `target` of the function that `values` give in `source`. Scalar is double or Complex.
template <class Scalar>
std::vector<Scalar> convert_dofs(const Space& source, std::span<const Scalar> values, const Space& target);

} // namespace ritz::legacy
