// Gives the degrees of freedom of a space their numbers.
#pragma once

#include "fem/space/space.hpp"

namespace ritz {

/// Fills in `dof_count` and `cell_dofs`, for a map whose factors are laid out. The degrees of freedom run through the
/// nodes, which are the entities that have any, and on one node through the factors.
void number_dofs(Workspace& workspace, const MeshPtr& mesh, DofMap& map);

} // namespace ritz
