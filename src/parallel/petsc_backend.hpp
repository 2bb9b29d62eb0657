// Factorises and iterates with PETSc, for the ranks that a team has at the moment.
#pragma once

#include "algebra/backend.hpp"
#include "parallel/job.hpp"

namespace ritz {

/// It keeps references to its arguments.
std::unique_ptr<TeamBackend> make_petsc_backend(const Job& job, const Team& team);

} // namespace ritz
