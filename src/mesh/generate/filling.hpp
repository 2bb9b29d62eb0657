// Fills the inside of given facets with cells, through the Gmsh module, and checks what comes back.
#pragma once

#include "mesh/core/mesh.hpp"
#include "mesh/generate/mesher_module.hpp"

namespace ritz {

const MesherModule& mesher_module();

/// Adds the cells of one region, and the vertices inside it, to `mesh`. The cavity's facets name vertices of the
/// mesh, so its own points are left empty; its boundary turns counterclockwise as seen from inside a volume, or
/// about an area. Throws an Error if no method gives cells that fill it exactly.
/// For an area that has `max_size`, `expected_cells` lets it choose a quicker way.
void fill_cavity(MeshData& mesh, Cavity cavity, int region, double expected_cells = 0);

} // namespace ritz
