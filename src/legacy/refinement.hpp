// Fills a large plane cavity by refining a coarser filling. Gmsh's time for each triangle grows with their number,
// so it is given only the coarsest, whose layout the finer ones keep.
#pragma once

#include "mesh/core/mesh.hpp"
#include "mesh/generate/mesher_module.hpp"

namespace ritz::legacy {

/// Returns the triangles of a cavity, whose points are their first vertices. May throw an Error.
using CavityFiller = MeshData (*)(const Cavity& cavity);

/// The cavity has `max_size` and no required points. Throws an Error if its coarser outline cannot be filled.
MeshData fill_by_refinement(const Cavity& cavity, int levels, CavityFiller fill_coarsest);

/// Of the worst triangle of a plane mesh: 1 if it is equilateral, 0 if it is flat.
double least_quality(const MeshData& mesh);

} // namespace ritz::legacy
