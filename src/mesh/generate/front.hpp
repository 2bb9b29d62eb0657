// Places the inner points of a plane mesh by Rebay's frontal Delaunay method. The front is made of the edges that
// have a border or a triangle of the right size behind them, and too large a triangle ahead. Each step adds the point
// that makes a good triangle on one of them.
#pragma once

#include "mesh/generate/size_field.hpp"

namespace ritz {

/// Adds points to `work` until its edges in the domain are about `stretch` times as long as `field` asks.
/// Both start from the same size_outline().
void advance_front(SizedTriangulation& work, const SizedTriangulation& field, const PlaneDomain& domain,
                   double stretch);

} // namespace ritz
