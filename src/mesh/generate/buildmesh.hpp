// Meshes the part of the plane that lies on the left of a script's borders, or the borders themselves.
#pragma once

#include "mesh/generate/mesher_module.hpp"
#include "mesh/generate/plane_domain.hpp"

namespace ritz {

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

/// Adds the inner vertices and the cells to the domain's skeleton, heeding `max_vertices` and `points`.
using DomainFiller = MeshData (*)(const PlaneDomain& domain, const BuildOptions& options);

/// Gives the same triangles on every machine, and about as many as FreeFEM would make.
MeshData fill_domain(const PlaneDomain& domain, const BuildOptions& options);

/// Keeps the borders' points and grades the inside from them. The cells are curved if the borders have middles.
/// Throws an Error that names the border that is open, reversed or crosses another.
MeshData build_mesh(std::span<const SampledBorder> borders, const BuildOptions& options = {},
                    DomainFiller fill = fill_domain);

/// The same domain, with no points but the borders'.
MeshData build_coarsest(std::span<const SampledBorder> borders);

/// The borders' edges as the cells of a curve in space.
MeshData build_curve(std::span<const SampledBorder> borders);

} // namespace ritz
