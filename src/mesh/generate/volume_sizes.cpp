#include "mesh/generate/volume_sizes.hpp"

#include "mesh/core/geometry.hpp"
#include "mesh/search/box_tree.hpp"

namespace ritz {
namespace {

/// Sizes grow by this much for each unit of distance from the surface.
constexpr double growth = 0.55;
/// Beside a facet that is too large, sizes start from this multiple of its own, and shrink at that rate.
constexpr double beside_large_facet = 1.15;
constexpr double shrinkage = 0.7;

} // namespace

std::function<double(const Point&)> sizes_from_surface(const std::vector<Point>& points, const Cavity& cavity,
                                                       std::function<double(const Point&)> largest) {
    std::vector<Point> centres;
    std::vector<double> sizes;
    for (const std::vector<Index>* facets : {&cavity.boundary, &cavity.embedded})
        for (std::size_t first = 0; first < facets->size(); first += 3) {
            const Simplex facet(points, facets->data() + first, 2);
            centres.push_back(facet.position({1.0 / 3, 1.0 / 3}));
            sizes.push_back((length(facet.axes[0]) + length(facet.axes[1]) + length(facet.axes[1] - facet.axes[0])) /
                            3);
        }
    BoxTree tree(static_cast<Index>(centres.size()),
                 [&](Index facet) { return BoundingBox{centres[facet], centres[facet]}; });
    return [centres = std::move(centres), sizes = std::move(sizes), tree = std::move(tree),
            largest = std::move(largest)](const Point& point) {
        const Index facet =
            tree.nearest(point, [&](Index at) { return dot(centres[at] - point, centres[at] - point); });
        if (facet == no_index) return sizes[0];
        const double distance = length(centres[facet] - point);
        const double grown = sizes[facet] + growth * distance;
        if (!largest) return grown;
        return std::min(grown, std::max(largest(point), beside_large_facet * sizes[facet] - shrinkage * distance));
    };
}

} // namespace ritz
