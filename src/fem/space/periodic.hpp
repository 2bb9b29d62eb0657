// Finds the vertices, edges and faces that periodic conditions make one.
#pragma once

#include "fem/space/space.hpp"

namespace ritz {

/// Joins the vertices, and the entities of the dimensions that are `wanted`. Throws an Error if sides do not match.
EntityClasses join_periodic_sides(Workspace& workspace, const Mesh& mesh, const SpaceOptions& options,
                                  const std::array<bool, 4>& wanted);

/// Conditions whose labels match no border join nothing.
bool joins_any(const EntityClasses& classes);

} // namespace ritz
