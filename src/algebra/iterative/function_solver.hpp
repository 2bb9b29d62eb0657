// CG and GMRES on an operator that is known only as a function, as a script's is.
#pragma once

#include "algebra/iterative/krylov.hpp"

namespace ritz {

/// These solve apply(x) = b. An empty `b` is zero, and `apply` may then have a constant term.
KrylovResult solve_function_by_cg(KrylovSystem<double> system, std::span<double> x, const KrylovLimits& limits);
template <class Scalar>
KrylovResult solve_function_by_gmres(KrylovSystem<Scalar> system, VectorSpan<Scalar> x, const KrylovLimits& limits);

} // namespace ritz
