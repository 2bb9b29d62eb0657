// The numeric stage of a supernodal Cholesky factorisation. CHOLMOD's own opens OpenMP regions around loops of a few
// dozen entries: each costs a system call, and their teams upset those of a BLAS that also uses OpenMP.
#pragma once

#include "modules/suitesparse/suitesparse.hpp"

namespace ritz {

/// Computes L of L L* = A, where A is the block of a Hermitian `matrix` whose rows and columns `order` lists.
/// `values` receives `symbolic.xsize` entries, in CHOLMOD's layout. False if A is not positive definite.
template <class Scalar>
bool factorise_supernodes(const SparseMatrix<Scalar>& matrix, std::span<const Index> order,
                          const cholmod_factor& symbolic, Scalar* values);

} // namespace ritz
