// Turns triangles and lines into pixels, with no graphics hardware. Most triangles of a fine mesh cover one pixel or
// none, so the cost of starting one matters as much as that of filling it.
#pragma once

#include "plot/paint/figure.hpp"

namespace ritz::plot {

class Raster {
public:
    /// Starts white. Without depth, what is drawn later hides what was drawn earlier.
    Raster(int width, int height, bool has_depth);

    /// Positions are in pixels, with z towards the eye. `light` goes from 0 (black) to 256. The triangle gives way
    /// to lines on it that are up to `line_width` wide. One that is not opaque hides nothing, and tints what is there.
    void triangle(const Vertex& a, const Vertex& b, const Vertex& c, const Paint& paint, unsigned light,
                  double line_width);
    /// Smoothed, and hidden by the triangles in front of it.
    void line(Point from, Point to, Colour colour, double width);

    /// Averages each square of `factor` by `factor` pixels, where `factor` is 1 or 2.
    Image finish(int factor) &&;

private:
    void cover(int x, int y, double depth, Colour colour, double coverage);
    void disc(const Point& centre, Colour colour, double radius);

    Image image_;
    std::vector<float> depths_;
    int last_band_ = 0;
};

/// Shortens a segment to its part in a rectangle, and says whether there is one.
bool clip_segment(Point& from, Point& to, const Rectangle& rectangle);

} // namespace ritz::plot
