#include "mesh/generate/delaunay.hpp"

#include "mesh/core/number_lists.hpp"
#include "mesh/generate/triangulation.hpp"

namespace ritz {
namespace {

/// Counterclockwise, with the points that lie on its sides.
std::vector<Edge> convex_hull(std::span<const Point> points) {
    const Grid grid(points);
    std::vector<GridPoint> rounded;
    for (const Point& point : points) rounded.push_back(grid.nearest(point));
    std::vector<Index> order = all_numbers(points.size());
    std::sort(order.begin(), order.end(), [&](Index a, Index b) { return rounded[a] < rounded[b]; });
    std::vector<Edge> hull;
    for (int half = 0; half < 2; ++half) {
        std::vector<Index> chain;
        for (const Index point : order) {
            while (chain.size() > 1 &&
                   turn(rounded[chain[chain.size() - 2]], rounded[chain.back()], rounded[point]) < 0)
                chain.pop_back();
            chain.push_back(point);
        }
        for (std::size_t end = 1; end < chain.size(); ++end) hull.push_back({chain[end - 1], chain[end]});
        std::reverse(order.begin(), order.end());
    }
    return hull;
}

} // namespace

Subdivision subdivide_plane(std::span<const Point> points, std::span<const Edge> edges, std::span<const double> radii) {
    Triangulation triangulation(points, edges);
    if (!radii.empty()) triangulation.weigh(points, radii);
    return triangulation.subdivision(edges);
}

std::vector<Index> delaunay_triangles(std::span<const Point> points, std::span<const Edge> edges) {
    std::vector<Edge> kept = convex_hull(points);
    kept.insert(kept.end(), edges.begin(), edges.end());
    return subdivide_plane(points, kept).triangles;
}

} // namespace ritz
