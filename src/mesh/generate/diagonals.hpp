// Chooses the diagonals of an extruded mesh, so that its opposite walls can be periodic.
#pragma once

#include "mesh/core/mesh.hpp"

namespace ritz {

/// A rank for each vertex of a plane mesh: each rectangle of a wall is cut through the top of its higher-ranked column.
/// These are the vertices' numbers, as in FreeFEM, unless two opposite straight sides with the same points would then
/// be cut in different ways.
std::vector<Index> column_ranks(const Mesh& base);

} // namespace ritz
