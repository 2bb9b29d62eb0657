// Remeshes a plane mesh, a surface or a solid with Mmg.
#pragma once

#include "mesh/adapt/mmg_module.hpp"

#include <functional>

namespace ritz {

/// The label of the facets on a level set, unless the parameter "isoref" gives another.
inline constexpr int default_level_label = 10;

struct MmgResult {
    MeshData mesh;
    /// What Mmg printed.
    std::string log;
};

/// Keeps the regions, the labels and their names, and the side that owns each inner border. With a level set, the
/// region is 3 where it is negative and 2 elsewhere. Throws an Error if the module is missing or Mmg fails.
/// `poll` is called now and then, and may throw to stop the work.
MmgResult remesh_with_mmg(const Mesh& mesh, MmgJob job, const std::function<void()>& poll);

} // namespace ritz
