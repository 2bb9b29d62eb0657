// Arrays of numbers with one or two indices, arrays of other things, and maps.
#pragma once

namespace ritz {

class Library;

void declare_array_types(Library& library);
void declare_array_members(Library& library);
void declare_array_arithmetic(Library& library);
void declare_array_products(Library& library);
void declare_array_literals(Library& library);
void declare_array_streams(Library& library);
void declare_array_ordering(Library& library);
void declare_containers(Library& library);

inline void declare_arrays(Library& library) {
    declare_array_types(library);
    declare_array_members(library);
    declare_array_arithmetic(library);
    declare_array_products(library);
    declare_array_literals(library);
    declare_array_streams(library);
    declare_array_ordering(library);
    declare_containers(library);
}

} // namespace ritz
