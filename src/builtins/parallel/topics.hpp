// MPI's and PETSc's names, and those with which an ordinary script shares tasks among groups of ranks.
#pragma once

namespace ritz {

class Library;

void declare_parallel(Library& library);

} // namespace ritz
