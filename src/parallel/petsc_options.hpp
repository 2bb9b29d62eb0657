// Between a script's options of a solve and PETSc's.
#pragma once

#include "algebra/solver_options.hpp"

namespace ritz {

/// The arguments such as `-ksp_type` or `-log_view`, with their values.
std::string petsc_options_among(const std::vector<std::string>& arguments);

/// What `solver=`, `eps=` and their like mean to PETSc, followed by `sparams=`. `method` is CG, GMRES, or PETSc's own.
std::string iteration_options(SolverMethod method, const SolverOptions& options);
std::string factorisation_options(bool symmetric, const SolverOptions& options);

/// Takes the method and the tolerance from PETSc's options `text`, where it gives them.
void follow_petsc_options(const std::string& text, SolverOptions& options);

} // namespace ritz
