// What the mesh library asks of the Gmsh module, which is loaded on first use.
#pragma once

#include "base/numbers.hpp"
#include "base/point.hpp"

#include <functional>
#include <string>
#include <vector>

namespace ritz {

/// A vertex that the mesh must have, and the size of the cells around it; zero leaves the size free.
struct RequiredPoint {
    Point point;
    double size = 0;
};

/// A connected part of the plane or of space, with the edges or triangles that its cells must keep as facets.
struct Cavity {
    int dimension = 2;
    std::vector<Point> points;
    /// `dimension` points for each facet.
    std::vector<Index> boundary;
    /// Facets with the cavity on both sides.
    std::vector<Index> embedded;
    std::vector<RequiredPoint> required;
    /// The sizes of the facets spread inwards.
    bool graded = true;
    /// If set, bounds the length of the edges at a point. It must not throw.
    std::function<double(const Point&)> max_size;
};

struct Filling {
    /// Numbered after the cavity's points.
    std::vector<Point> added;
    /// Of either orientation.
    std::vector<Index> cells;
    std::string error;
};

struct MesherModule {
    /// Each attempt from 0 to `attempts` - 1 uses another method.
    Filling (*fill)(const Cavity& cavity, int attempt);
    int attempts;
    /// The Delaunay tetrahedra of the points' convex hull.
    Filling (*tetrahedralise)(const std::vector<Point>& points);
};

} // namespace ritz
