// Makes a scene into a graph, and prepares its curves: cuts along a line, logarithms and reference slopes.
#pragma once

#include "plot/scene/scene.hpp"

namespace ritz::plot {

/// Replaces the meshes and fields by a curve for each component, in the order of their ranks. The abscissa is the
/// one coordinate that changes along the line, or else the distance from its start. Where the line leaves a mesh,
/// the curve has a gap. False if it meets none of them.
bool cut_along(Scene& scene, const Point& from, const Point& to, ComplexPart part);

/// Makes an axis of a graph logarithmic. False if some points were not positive, which become gaps.
bool take_logarithm(Scene& scene, int axis);

/// A triangle under a curve for each order: under the curve of its number if there are as many, or else under that
/// whose slope is nearest. False if some had no curve to go under.
bool add_slopes(Scene& scene, std::span<const double> orders);

} // namespace ritz::plot
