// What a function is beyond its mesh: its value at the nearest point, or zero.
#pragma once

#include "element/element.hpp"
#include "fem/space/space.hpp"

namespace ritz {

/// As in FreeFEM, it is zero if all its degrees of freedom lie inside cells, so that `P0` can mark a region. Not so on
/// a surface, a curve or curved cells, which points of another mesh of the same shape never quite meet.
inline bool is_zero_outside(const Space& space) {
    const Mesh& mesh = space.mesh();
    if (mesh.dimension() < mesh.space_dimension() || mesh.geometry_order() > 1) return false;
    for (const Factor& factor : space.factors())
        for (int dof = 0; dof < factor.element->dof_count(); ++dof)
            if (factor.element->is_global() || factor.element->dof_entity(dof).dimension < mesh.dimension())
                return false;
    return true;
}

} // namespace ritz
