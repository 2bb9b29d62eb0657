// A DistributedMatrix on PETSc's Mat, KSP and SNES.
#pragma once

#include "parallel/petsc_module.hpp"

namespace ritz {

std::unique_ptr<DistributedMatrix> make_petsc_matrix(CommunicatorPtr ranks, LocalShape shape);

} // namespace ritz
