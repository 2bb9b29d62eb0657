#include "mesh/generate/buildmesh.hpp"

#include "mesh/core/boundary.hpp"
#include "mesh/core/editing.hpp"
#include "mesh/transform/subdivision.hpp"

namespace ritz {

MeshData build_mesh(std::span<const SampledBorder> borders, const BuildOptions& options, DomainFiller fill) {
    const PlaneDomain domain(borders, options.faces);
    if (options.warn) warn_of_repeated_edges(domain.outline(), options.warn);
    const auto fixed = std::ssize(domain.outline().points) + std::ssize(options.points);
    if (options.max_vertices > 0 && fixed > options.max_vertices)
        throw Error(fmt::format("the borders have {} points, more than `nbvx={}` allows", fixed, options.max_vertices),
                    {}, ErrorKind::mesher);
    MeshData mesh = fill(domain, options);
    if (options.split_spanning_edges) split_spanning_edges(mesh);
    if (!borders.front().middles.empty()) domain.curve_edges(mesh);
    drop_stray_borders(mesh);
    remove_unused_vertices(mesh);
    if (mesh.cells.empty()) throw Error("the chosen subdomains are outside the borders", {}, ErrorKind::mesher);
    return mesh;
}

MeshData build_coarsest(std::span<const SampledBorder> borders) {
    MeshData mesh = PlaneDomain(borders, {}).coarsest();
    remove_unused_vertices(mesh);
    return mesh;
}

MeshData build_curve(std::span<const SampledBorder> borders) {
    const Outline outline = join_borders(borders, 3);
    MeshData curve{1, 3, outline.points, outline.point_labels};
    for (const OutlineEdge& edge : outline.edges) {
        curve.cells.insert(curve.cells.end(), edge.ends.begin(), edge.ends.end());
        const std::vector<int>& regions = outline.borders[edge.border]->regions;
        curve.regions.push_back(regions.empty() ? 0 : regions[edge.step]);
    }
    remove_unused_vertices(curve);
    rebuild_borders(curve);
    return curve;
}

} // namespace ritz
