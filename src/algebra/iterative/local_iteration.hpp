// CG or GMRES on a whole matrix, in balanced units, with the diagonal, multigrid or a script's preconditioner.
#pragma once

#include "algebra/backend.hpp"

namespace ritz {

template <class Scalar>
std::unique_ptr<Iteration<Scalar>> prepare_local_iteration(const MatrixShare<Scalar>& matrix,
                                                           const Equations<Scalar>& equations,
                                                           const SolverOptions& options, ThreadPool& pool);

/// CG or GMRES: the one that the script named, or else CG if the matrix may be definite. Every rank must call it.
template <class Scalar>
SolverMethod krylov_method_for(const MatrixShare<Scalar>& matrix, const Equations<Scalar>& equations,
                               const SolverOptions& options);

/// The balance, if `method` can use it: CG needs one that leaves a symmetric matrix symmetric, and an absolute eps
/// speaks of the script's own units.
template <class Scalar>
Scaling scaling_for(SolverMethod method, const Equations<Scalar>& equations, const SolverOptions& options) {
    const bool suits = method != SolverMethod::cg || equations.balance().is_mirrored;
    return suits && options.eps > 0 ? equations.scaling() : Scaling();
}

} // namespace ritz
