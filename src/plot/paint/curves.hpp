// Draws the curves of a scene, with their dashes and their markers.
#pragma once

#include "plot/paint/camera.hpp"

#include <functional>

namespace ritz::plot {

inline constexpr double curve_width = 1.8;

void paint_curves(const Stage& stage, const Camera& camera, Canvas& canvas);

/// In the colours of the values along it.
void paint_coloured_segment(const Stage& stage, const Vertex& from, const Vertex& to, double width, Canvas& canvas);

/// One area for each curve that has markers.
std::vector<Area> curve_markers(const Stage& stage, const Camera& camera);

std::vector<Spot> marker_outline(Marker marker, Spot centre);

/// Cuts one segment after another into the dashes of a style, which run on round the corners.
class Dasher {
public:
    explicit Dasher(LineStyle style);

    /// Calls `draw(start, end)`, with shares of the segment, for each dash on one that is this long on the page.
    void advance(double length, const std::function<void(double, double)>& draw);

private:
    /// Lengths of dashes and gaps in turn. Empty for a solid line.
    std::vector<double> pattern_;
    std::size_t part_ = 0;
    double used_ = 0;
};

} // namespace ritz::plot
