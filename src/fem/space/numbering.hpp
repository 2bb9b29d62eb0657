// Gives the degrees of freedom of a space their numbers.
#pragma once

#include "fem/space/space.hpp"

namespace ritz {

/// Fills in `dof_count` and `cell_dofs`, for a map whose factors are laid out. The degrees of freedom run through the
/// nodes, which are the entities that have any, and on one node through the factors. Those of `Constant` come last.
void number_dofs(Workspace& workspace, const MeshPtr& mesh, DofMap& map);

/// A loop over the cells jumps about in what is stored by degree of freedom, if these have been reordered, and the
/// processor cannot foresee where. It should then prefetch for the cells below this number, which is otherwise 0.
inline Index cells_to_prefetch(const Space& space) {
    constexpr Index dofs_in_cache = 30'000;
    return space.dof_count() > dofs_in_cache && space.dof_map()->is_reordered ? space.mesh().cell_count() : 0;
}

} // namespace ritz
