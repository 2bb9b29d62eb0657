// Spaces, finite element functions, integrals and variational forms.
#pragma once

namespace ritz {

class Library;

void declare_elements(Library& library);
void declare_spaces(Library& library);
void declare_transfers(Library& library);
void declare_functions(Library& library);
void declare_point_operators(Library& library);
void declare_integrals(Library& library);
void declare_varfs(Library& library);
void declare_problems(Library& library);
void declare_sensitivity(Library& library);
void declare_vertex_schemes(Library& library);
/// Its forms take some calls from the operators of streams and arrays, so it must be declared before them.
void declare_stored_functions(Library& library);

inline void declare_fem(Library& library) {
    declare_elements(library);
    declare_spaces(library);
    declare_transfers(library);
    declare_functions(library);
    declare_point_operators(library);
    declare_integrals(library);
    declare_varfs(library);
    declare_problems(library);
    declare_sensitivity(library);
    declare_vertex_schemes(library);
}

} // namespace ritz
