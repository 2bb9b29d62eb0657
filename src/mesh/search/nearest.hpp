// What is near a point: the nearest point of a mesh, and the close ones of a cloud.
#pragma once

#include "mesh/search/box_tree.hpp"

namespace ritz {

struct Foot {
    CellPoint place;
    Point position;
    double distance = 0;
};

/// The point itself if it is in the mesh. In the plane, z does not count. Throws an Error if the mesh has no cells or
/// the point is not finite.
Foot nearest_point(const Mesh& mesh, Point point);

/// Positive on the side that a surface's `Ns` points to, and on the right of a curve of the plane z = 0.
double signed_distance_to(const Mesh& mesh, const Point& point);

class PointCloud {
public:
    explicit PointCloud(std::vector<Point> points);

    /// The numbers of those within `radius` of `centre`, in increasing order.
    std::vector<Index> within(const Point& centre, double radius) const;
    /// The nearest of those, or no_index.
    Index nearest_within(const Point& centre, double radius) const;
    /// For each point, the number of its cluster. The first point that has none starts one, and takes those near it.
    std::vector<Index> clusters(double radius) const;

private:
    std::vector<Point> points_;
    BoxTree tree_;
};

} // namespace ritz
