// Meshes the part of the plane that lies on the left of a script's borders, or the borders themselves.
#pragma once

#include "mesh/generate/mesher_module.hpp"
#include "mesh/generate/outline.hpp"

namespace ritz {

/// The part of the plane on one side of a border.
struct ChosenFace {
    /// Its place among the borders.
    int border = 0;
    bool on_right = false;
    int region = 0;
};

struct BuildOptions {
    /// The inside is coarsened to keep within this; zero sets no limit.
    Integer max_vertices = 0;
    std::vector<RequiredPoint> points;
    /// Halves the inner edges that have both their ends on borders.
    bool split_spanning_edges = false;
    /// If there are any, these say what to mesh, and the borders' directions do not. The outside is passed over.
    std::vector<ChosenFace> faces;
    /// May be empty.
    WarningSink warn;
};

/// Keeps the borders' points and grades the inside from them. The cells are curved if the borders have middles.
/// Throws an Error that names the border that is open, reversed or crosses another.
MeshData build_mesh(std::span<const SampledBorder> borders, const BuildOptions& options = {});

/// The same domain, with no points but the borders'.
MeshData build_coarsest(std::span<const SampledBorder> borders);

/// The borders' edges as the cells of a curve in space.
MeshData build_curve(std::span<const SampledBorder> borders);

} // namespace ritz
