// Tells whether the block of the free unknowns equals its transpose, in a way that no choice of units can sway.
#pragma once

#include "algebra/system/equations.hpp"

namespace ritz {

enum class Symmetry {
    none,
    /// To rounding beside the diagonal, which may hide a weak coupling to a large field. Solutions need a check.
    likely,
    /// To rounding beside each row's entries in each field.
    certain,
};

enum class Mirror { transpose, adjoint };

/// Imaginary parts are compared with imaginary parts alone, so a loss counts however weak it is.
/// `tolerance` is the relative size of rounding. Every rank must call it.
template <class Scalar>
Symmetry symmetry_of(const MatrixShare<Scalar>& matrix, const Equations<Scalar>& equations, Mirror mirror,
                     double tolerance = 4e-15);

} // namespace ritz
