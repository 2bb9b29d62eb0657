#include "mesh/search/nearest.hpp"

#include "base/error.hpp"
#include "mesh/core/boundary.hpp"
#include "mesh/core/geometry.hpp"

namespace ritz {
namespace {

bool has_vertex(const Mesh& mesh, Index cell, Index vertex) {
    return std::ranges::count(mesh.cell(cell), vertex) > 0;
}

/// The cells that have all these vertices, as far as they are joined to `first`.
std::vector<Index> cells_around(const Mesh& mesh, Index first, std::span<const Index> vertices) {
    std::vector<Index> cells{first};
    for (std::size_t next = 0; next < cells.size(); ++next)
        for (int facet = 0; facet <= mesh.dimension(); ++facet) {
            const Index other = across(mesh, {cells[next], facet}).cell;
            if (other != no_index && std::ranges::count(cells, other) == 0 &&
                std::ranges::all_of(vertices, [&](Index vertex) { return has_vertex(mesh, other, vertex); }))
                cells.push_back(other);
        }
    return cells;
}

double angle_at(const Mesh& mesh, Index cell, Index vertex) {
    const std::span<const Index> corners = mesh.cell(cell);
    const auto place = std::ranges::find(corners, vertex) - corners.begin();
    const Point a = mesh.vertex(corners[(place + 1) % 3]) - mesh.vertex(vertex);
    const Point b = mesh.vertex(corners[(place + 2) % 3]) - mesh.vertex(vertex);
    return std::atan2(length(cross(a, b)), dot(a, b));
}

/// On an edge or at a vertex, one cell's normal may point away from the side that the point is on. The sum of all
/// their normals, weighted by angle, does not (Baerentzen and Aanaes).
Point mean_normal(const Mesh& mesh, const CellPoint& place) {
    std::vector<Index> vertices;
    for (int corner = 0; corner <= mesh.dimension(); ++corner)
        if (barycentric(place.reference)[corner] > 1e-9) vertices.push_back(mesh.cell(place.cell)[corner]);
    Point sum;
    for (const Index cell : cells_around(mesh, place.cell, vertices)) {
        const Simplex simplex = straight_cell(mesh.data(), cell);
        const Point normal =
            mesh.dimension() == 2 ? cross(simplex.axes[1], simplex.axes[0]) : cross(simplex.axes[0], {0, 0, 1});
        const double weight = mesh.dimension() == 2 && vertices.size() == 1 ? angle_at(mesh, cell, vertices[0]) : 1;
        if (length(normal) > 0) sum = sum + weight / length(normal) * normal;
    }
    return sum;
}

} // namespace

Foot nearest_point(const Mesh& mesh, Point point) {
    if (mesh.space_dimension() == 2) point.z = 0;
    if (!std::isfinite(dot(point, point))) fail("the point is not finite, so no point of the mesh is nearest to it");
    const CellPoint place = mesh.locate(point);
    if (place.cell == no_index) fail("the mesh has no cells, so it has no nearest point");
    if (mesh.dimension() == mesh.space_dimension() && !place.outside) return {place, point, 0};
    const Point position = mesh.position(place.cell, place.reference);
    return {place, position, length(point - position)};
}

double signed_distance_to(const Mesh& mesh, const Point& point) {
    const Foot foot = nearest_point(mesh, point);
    return dot(point - foot.position, mean_normal(mesh, foot.place)) < 0 ? -foot.distance : foot.distance;
}

PointCloud::PointCloud(std::vector<Point> points)
    : points_(std::move(points)),
      tree_(static_cast<Index>(points_.size()), [this](Index at) { return BoundingBox{points_[at], points_[at]}; }) {}

std::vector<Index> PointCloud::within(const Point& centre, double radius) const {
    std::vector<Index> found;
    tree_.search(widened({centre, centre}, radius), [&](Index point) {
        if (length(points_[point] - centre) <= radius) found.push_back(point);
        return false;
    });
    std::ranges::sort(found);
    return found;
}

Index PointCloud::nearest_within(const Point& centre, double radius) const {
    const Index nearest =
        tree_.nearest(centre, [&](Index at) { return dot(points_[at] - centre, points_[at] - centre); });
    return nearest != no_index && length(points_[nearest] - centre) <= radius ? nearest : no_index;
}

std::vector<Index> PointCloud::clusters(double radius) const {
    std::vector<Index> numbers(points_.size(), no_index);
    Index count = 0;
    for (std::size_t first = 0; first < points_.size(); ++first) {
        if (numbers[first] != no_index) continue;
        for (const Index point : within(points_[first], radius))
            if (numbers[point] == no_index) numbers[point] = count;
        ++count;
    }
    return numbers;
}

} // namespace ritz
