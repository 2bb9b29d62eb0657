// Moves a mesh by a script's map, with the options that the `movemesh` family shares.
#pragma once

#include "builtins/mesh/binding.hpp"
#include "mesh/transform/moving.hpp"

namespace ritz {

/// `orientation=`, and those that say what to merge.
OptionList merge_options();
MoveOptions move_options(const Options& options, bool merge_by_default);

/// The list of `transfo=`; empty if it is not given.
std::vector<NodePtr> transfo_option(const Options& options);

/// The image in space of a mesh of any kind. What the map brings together is merged, unless the options say not to.
MeshData moved_in_space(Session& session, const Mesh& mesh, const std::vector<NodePtr>& map, const Options& options);

} // namespace ritz
