// Solves a problem with `newton=true`: gives its residual and its Jacobian to Newton's method.
#pragma once

#include "forms/form_assembler.hpp"
#include "forms/unknowns.hpp"

namespace ritz {

/// Starts from the unknowns' present values, and leaves them so if it fails. Scalar is double or Complex.
/// `jacobian` holds the last one, so that an unchanged matrix is recognised at the next call.
template <class Scalar>
void solve_nonlinear(Session& session, const WeakForm& form, const FormAssembler<Scalar>& assembler,
                     const Unknowns<Scalar>& unknowns, MatrixPtr<Scalar>& jacobian);

} // namespace ritz
