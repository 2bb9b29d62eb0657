// The part of the library that every script uses: numbers, the current point, lists and borders.
#pragma once

namespace ritz {

class Library;

void declare_scalars(Library& library);
void declare_arithmetic(Library& library);
void declare_assignments(Library& library);
void declare_mathematics(Library& library);
void declare_current_point(Library& library);
void declare_lists(Library& library);
void declare_borders(Library& library);
void declare_assertion(Library& library);
void declare_program(Library& library);

inline void declare_core(Library& library) {
    declare_scalars(library);
    declare_arithmetic(library);
    declare_assignments(library);
    declare_mathematics(library);
    declare_current_point(library);
    declare_lists(library);
    declare_borders(library);
    declare_assertion(library);
    declare_program(library);
}

} // namespace ritz
