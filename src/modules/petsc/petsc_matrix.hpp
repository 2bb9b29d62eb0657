// A DistributedMatrix on PETSc's Mat, KSP and SNES.
#pragma once

#include "parallel/petsc_module.hpp"

namespace ritz {

/// `overriding` are the options of the command line.
std::unique_ptr<DistributedMatrix> make_petsc_matrix(CommunicatorPtr ranks, LocalShape shape, std::string overriding);

} // namespace ritz
