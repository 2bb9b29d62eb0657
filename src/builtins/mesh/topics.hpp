// Meshes: their types and parts, and what builds and changes them.
#pragma once

namespace ritz {

class Library;

void declare_mesh_types(Library& library);
void declare_mesh_parts(Library& library);
void declare_border_meshes(Library& library);
void declare_mapped_meshes(Library& library);
void declare_mesh_edits(Library& library);
void declare_volume_meshes(Library& library);
void declare_mesh_boundaries(Library& library);
void declare_mesh_tools(Library& library);
void declare_proximity(Library& library);

inline void declare_meshes(Library& library) {
    declare_mesh_types(library);
    declare_mesh_parts(library);
    declare_border_meshes(library);
    declare_mapped_meshes(library);
    declare_mesh_edits(library);
    declare_volume_meshes(library);
    declare_mesh_boundaries(library);
    declare_mesh_tools(library);
    declare_proximity(library);
}

} // namespace ritz
