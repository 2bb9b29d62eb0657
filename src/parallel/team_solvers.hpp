// Solves a team's linear systems with PETSc, and keeps factorisations for as long as they may serve again.
#pragma once

#include "algebra/linear_solver.hpp"

namespace ritz {

std::unique_ptr<OtherSolvers> make_team_solvers();

} // namespace ritz
