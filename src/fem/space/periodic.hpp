// Finds the vertices, edges and faces that periodic conditions make one.
#pragma once

#include "fem/space/space.hpp"

namespace ritz {

/// For each dimension, and each entity of the mesh, the lowest of those that it is one with.
/// Empty for a dimension in which nothing is joined.
using EntityClasses = std::array<std::vector<Index>, 4>;

/// Joins the vertices, and the entities of the dimensions that are `wanted`. Throws an Error if sides do not match.
EntityClasses join_periodic_sides(Workspace& workspace, const Mesh& mesh, const SpaceOptions& options,
                                  const std::array<bool, 4>& wanted);

} // namespace ritz
