// What receives the triangles and lines of a scene, in the scene's own coordinates.
#pragma once

#include "base/point.hpp"
#include "plot/scene/colour.hpp"

#include <array>

namespace ritz::plot {

struct Vertex {
    Point position;
    double value = 0;
};

inline Vertex between(const Vertex& a, const Vertex& b, double fraction) {
    return {a.position + fraction * (b.position - a.position), a.value + fraction * (b.value - a.value)};
}

/// One colour, or if there is a scale, the colours of the vertices' values.
struct Paint {
    Colour colour = white;
    const ColourScale* scale = nullptr;
    /// From 0 to 1. It counts only where the picture has depth.
    double opacity = 1;
};

struct Pen {
    Colour colour = ink;
    /// In units of the page.
    double width = 1;

    bool operator==(const Pen&) const = default;
};

class Canvas {
public:
    virtual ~Canvas() = default;
    virtual void triangle(const Vertex& a, const Vertex& b, const Vertex& c, const Paint& paint) = 0;
    virtual void line(const Point& from, const Point& to, const Pen& pen) = 0;
};

struct Plane {
    Point origin;
    /// Of unit length.
    Point normal;

    double distance(const Point& point) const { return dot(point - origin, normal); }
};

/// Passes on what lies behind a plane.
class CutCanvas final : public Canvas {
public:
    CutCanvas(Canvas& target, const Plane& plane) : target_(target), plane_(plane) {}
    void triangle(const Vertex& a, const Vertex& b, const Vertex& c, const Paint& paint) override;
    void line(const Point& from, const Point& to, const Pen& pen) override;

private:
    Canvas& target_;
    Plane plane_;
};

/// Up to four vertices: a simplex, or a convex polygon in order.
struct Piece {
    std::array<Vertex, 4> vertices;
    int size = 0;

    const Vertex& operator[](int i) const { return vertices[i]; }
    void add(const Vertex& vertex) { vertices[size++] = vertex; }
};

/// Where a linear function, given at the vertices of a triangle or a tetrahedron, is zero: nothing, a segment or
/// a polygon.
Piece zero_set(const Piece& simplex, const std::array<double, 4>& heights);

inline void fill_polygon(Canvas& canvas, const Piece& polygon, const Paint& paint) {
    for (int i = 2; i < polygon.size; ++i) canvas.triangle(polygon[0], polygon[i - 1], polygon[i], paint);
}

} // namespace ritz::plot
