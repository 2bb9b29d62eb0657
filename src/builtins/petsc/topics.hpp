// `Mat`, and the solvers of PETSc and SLEPc.
#pragma once

namespace ritz {

class Library;

void declare_petsc(Library& library);

} // namespace ritz
