// The length that edges should have at each point of a plane domain, found from the lengths on its borders.
#pragma once

#include "mesh/generate/mesher_module.hpp"
#include "mesh/generate/plane_domain.hpp"

namespace ritz {

/// A triangulation, and a size in steps of its grid at each of its points.
struct SizedTriangulation {
    Triangulation mesh;
    std::vector<double> sizes;

    /// Linear on each triangle. The search starts from the half-edge `hint`, and leaves there the one that it finds.
    double size_at(const GridPoint& point, Index& hint) const;
    /// Adds the point whose cavity is open.
    Index add(const GridPoint& point, double size);
};

/// The domain's points, each with the mean length of its edges, and after the grid's corners the required points.
/// Throws an Error if one of those is outside the domain, on a border, or on another.
SizedTriangulation size_outline(const PlaneDomain& domain, std::span<const RequiredPoint> required);

/// About how many triangles of these sizes the domain holds.
double count_cells(const SizedTriangulation& field, const PlaneDomain& domain);

/// Carries the sizes inwards by edge saturation (George and Borouchaki): cuts the long edges, keeps the new points that
/// stand clear of the others, and begins again. The points end up `spacing` sizes apart. If that is 1, they are about
/// as many as FreeFEM's vertices.
void spread_sizes(SizedTriangulation& field, const PlaneDomain& domain, double spacing);

} // namespace ritz
