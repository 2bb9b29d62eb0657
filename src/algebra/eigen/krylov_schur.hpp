// The eigenvalues of largest modulus, by Stewart's Krylov-Schur method. A restart keeps half of the basis, where
// ARPACK's keeps little more than the wanted vectors, so it applies the operator fewer times.
#pragma once

#include "algebra/eigen/eigenvalues.hpp"

namespace ritz {

/// Of the iterated operator, in the Euclidean inner product. `problem` has no choice left open.
/// None if the operator's range is too small for the basis, or if some wanted value does not converge.
template <class Scalar>
std::optional<EigenPairs<Scalar>> largest_by_krylov_schur(const EigenProblem<Scalar>& problem,
                                                          const EigenSolvers<Scalar>& dense);

} // namespace ritz
