// Meshes the part of the plane that lies on the left of a script's borders, or the borders themselves.
#pragma once

#include "mesh/mesher_module.hpp"
#include "mesh/outline.hpp"

namespace ritz {

struct BuildOptions {
    /// The inside is coarsened to keep within this; zero sets no limit.
    Integer max_vertices = 0;
    std::vector<RequiredPoint> points;
};

/// Keeps the borders' points and grades the inside from them. The cells are curved if the borders have middles.
/// Throws an Error that names the border that is open, reversed or crosses another.
MeshData build_mesh(std::span<const SampledBorder> borders, const BuildOptions& options = {});

/// The borders' edges as the cells of a curve in space.
MeshData build_curve(std::span<const SampledBorder> borders);

} // namespace ritz
