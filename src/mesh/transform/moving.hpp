// Finishes a mesh whose vertices a map has moved: merges what the map brought together, and sets the orientation.
#pragma once

#include "base/error.hpp"
#include "mesh/transform/merging.hpp"

namespace ritz {

struct MoveOptions {
    bool merge = false;
    /// Relative to the size of the mesh.
    double precision = 1e-7;
    Seams seams = Seams::kept_once;
    /// Turns over the cells of a surface or a curve.
    bool reverse = false;
};

/// A mirror image is turned the right way round. A map that folds a plane mesh is an Error; one that folds a
/// volume gives a warning, and the folded tetrahedra are turned over.
void settle_moved(MeshData& mesh, const MoveOptions& options, const WarningSink& warn);

/// The least area or volume of the cells of a mesh that fills its space: negative if one is reversed.
double least_signed_measure(const MeshData& mesh);

} // namespace ritz
