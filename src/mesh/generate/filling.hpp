// Fills the inside of given facets with cells, through the Gmsh module, and checks what comes back.
#pragma once

#include "mesh/core/mesh.hpp"
#include "mesh/generate/mesher_module.hpp"

namespace ritz {

const MesherModule& mesher_module();

/// The cells of a cavity, whose points are their first vertices. Throws an Error if no method fills it exactly.
MeshData fill_with_gmsh(const Cavity& cavity);
/// The same for a volume that has `max_size`. If that gives a sliver, slightly smaller cells are tried, and the better
/// filling is kept.
MeshData fill_without_slivers(const Cavity& cavity);
/// Puts the cells in the order of their vertices. Gmsh's order depends on addresses in memory.
void order_cells(MeshData& piece);
/// Whether the cells are proper, have every given facet, and cover the cavity once. The facets become their borders.
bool fills_exactly(MeshData& piece, const Cavity& cavity);

/// Adds the cells of one region, and the vertices inside it, to `mesh`. The cavity's facets name vertices of the
/// mesh, so its own points are left empty; its boundary turns counterclockwise as seen from inside a volume, or
/// about an area.
void fill_cavity(MeshData& mesh, Cavity cavity, int region,
                 const std::function<MeshData(const Cavity&)>& fill = fill_with_gmsh);

} // namespace ritz
