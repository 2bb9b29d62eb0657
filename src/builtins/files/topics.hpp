// The built-ins that read and write meshes, solutions and tables.
#pragma once

namespace ritz {

class Library;

void declare_mesh_files(Library& library);
void declare_result_files(Library& library);
void declare_table_files(Library& library);
void declare_state_files(Library& library);
void declare_exchange_files(Library& library);

inline void declare_files(Library& library) {
    declare_mesh_files(library);
    declare_result_files(library);
    declare_state_files(library);
    declare_table_files(library);
    declare_exchange_files(library);
}

} // namespace ritz
