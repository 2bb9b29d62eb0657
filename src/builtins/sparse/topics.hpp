// The built-ins for sparse matrices, linear solvers, optimisation and eigenvalues.
#pragma once

namespace ritz {

class Library;

void declare_sparse(Library& library);

void declare_matrix_construction(Library& library);
void declare_matrix_members(Library& library);
void declare_matrix_algebra(Library& library);
void declare_matrix_text(Library& library);
void declare_solvers(Library& library);
void declare_iterations(Library& library);
void declare_ipopt(Library& library);
void declare_nlopt(Library& library);
void declare_evolution(Library& library);
void declare_factors(Library& library);
void declare_eigenvalues(Library& library);

} // namespace ritz
