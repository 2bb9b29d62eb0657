// The basis of each factor of a space on each cell, which depends on the directions of the cell's edges and faces.
#pragma once

#include "fem/space/space.hpp"

namespace ritz {

/// Fills in Factor::cell_bases. The order of the mesh's vertices directs edges and faces. Where it would direct some
/// that are joined differently, they follow the first of them in the list of borders.
void find_cell_bases(Workspace& workspace, const Mesh& mesh, DofMap& map);

} // namespace ritz
