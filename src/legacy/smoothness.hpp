// Tells for which of two spaces a bare array of coefficients was meant, by how smooth a function it gives in each.
#pragma once

#include "fem/space/space.hpp"

namespace ritz::legacy {

/// True only on strong evidence: in `other` some factor is smooth in itself and many times smoother than in `usual`,
/// and every factor is smoother. It does not depend on the units of the mesh or of any factor.
/// The spaces differ in their convention alone. Scalar is double or Complex.
template <class Scalar>
bool is_clearly_smoother_in(const Space& other, const Space& usual, std::span<const Scalar> values);

} // namespace ritz::legacy
