#include "plot/scene/canvas.hpp"

namespace ritz::plot {

void CutCanvas::triangle(const Vertex& a, const Vertex& b, const Vertex& c, const Paint& paint) {
    Piece kept;
    const Vertex* previous = &c;
    double before = plane_.distance(c.position);
    for (const Vertex* vertex : {&a, &b, &c}) {
        const double distance = plane_.distance(vertex->position);
        if ((before > 0) != (distance > 0)) kept.add(between(*previous, *vertex, before / (before - distance)));
        if (!(distance > 0)) kept.add(*vertex);
        previous = vertex;
        before = distance;
    }
    fill_polygon(target_, kept, paint);
}

void CutCanvas::line(const Point& from, const Point& to, const Pen& pen) {
    const double start = plane_.distance(from);
    const double end = plane_.distance(to);
    if (start > 0 && end > 0) return;
    const auto crossing = [&] { return from + (start / (start - end)) * (to - from); };
    target_.line(start > 0 ? crossing() : from, end > 0 ? crossing() : to, pen);
}

Piece zero_set(const Piece& simplex, const std::array<double, 4>& heights) {
    Piece crossings;
    for (int low = 0; low < simplex.size; ++low)
        for (int high = 0; heights[low] < 0 && high < simplex.size; ++high)
            if (heights[high] >= 0)
                crossings.add(between(simplex[low], simplex[high], heights[low] / (heights[low] - heights[high])));
    // Two vertices on each side give a quadrilateral, found in the order of a Z.
    if (crossings.size == 4) std::swap(crossings.vertices[2], crossings.vertices[3]);
    return crossings;
}

} // namespace ritz::plot
