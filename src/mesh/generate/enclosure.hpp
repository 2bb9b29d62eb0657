// Fills the compartments that a surface encloses with tetrahedra.
#pragma once

#include "mesh/core/mesh.hpp"

namespace ritz {

/// Names the compartment that holds a point.
struct CompartmentSeed {
    Point point;
    int region = 0;
    /// Zero sets no bound, here and below.
    double max_volume = 0;
};

struct VolumeOptions {
    std::vector<CompartmentSeed> seeds;
    /// A point in each compartment that stays empty.
    std::vector<Point> holes;
    /// Of the compartments that have no seed. If `distinct_regions`, they are numbered after the seeds' instead.
    int region = 0;
    bool distinct_regions = false;
    double max_volume = 0;
    /// Otherwise its triangles are split evenly if they are much larger than the tetrahedra should be.
    bool keep_surface = true;
    /// Cells grow away from the surface, as TetGen's do. Otherwise they keep its size.
    bool coarsen_inside = true;
};

/// The surface may have inner walls, several pieces, and triangles that face either way. They become the borders.
/// Throws an Error if it is not closed.
MeshData fill_surface(const Mesh& surface, const VolumeOptions& options);

/// Meshes the regions of a volume anew, no coarser than they are and aiming at no more than `max_volumes[cell]`.
MeshData refill_volume(const Mesh& volume, std::span<const double> max_volumes, bool keep_surface);

} // namespace ritz
