// The length that edges should have inside a surface, so that there are about as many tetrahedra as TetGen makes.
#pragma once

#include "mesh/generate/mesher_module.hpp"

namespace ritz {

/// Sizes start from those of the nearest facet and grow with the distance from it. They keep below `largest`, if
/// that is set, except so near to a larger facet that it would only make flat cells. The facets name `points`.
std::function<double(const Point&)> sizes_from_surface(const std::vector<Point>& points, const Cavity& cavity,
                                                       std::function<double(const Point&)> largest);

} // namespace ritz
