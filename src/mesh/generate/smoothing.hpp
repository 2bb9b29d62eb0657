// Improves the shapes of a triangulation's cells by moving its free points and flipping its edges.
#pragma once

#include "mesh/generate/plane_domain.hpp"

namespace ritz {

/// The points from `first_free` on may move. Up to `spare` more are added where that mends a bad triangle.
void improve_shapes(Triangulation& mesh, const PlaneDomain& domain, Index first_free, Index spare);

/// For an unfinished mesh: moves only the free points that are joined to no other kind.
void relax_inner_points(Triangulation& mesh, const PlaneDomain& domain, Index first_free);

} // namespace ritz
