// The nodes of a space on a plane mesh, in FreeFEM's order.
#pragma once

#include "fem/space/space.hpp"

namespace ritz {

/// A vertex, an edge or a cell of the mesh: the lowest of those that periodic conditions join.
struct PlaneNode {
    int dimension;
    Index entity;
};

/// `has_nodes` is by dimension. Spaces that agree on it share the result, such as those of P2 and [P2, P2, P1].
std::shared_ptr<const std::vector<PlaneNode>> plane_nodes(Workspace& workspace, const MeshPtr& mesh,
                                                          const EntityClasses& classes,
                                                          const std::array<bool, 3>& has_nodes);

} // namespace ritz
