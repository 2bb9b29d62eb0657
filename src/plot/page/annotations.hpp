// What stands around the content of a plot: axes, colour bars, the legend and the caption.
#pragma once

#include "plot/paint/camera.hpp"

namespace ritz::plot {

/// The room that the annotations need on each side of the frame.
struct Margins {
    double left = 0;
    double top = 0;
    double right = 0;
    double bottom = 0;
};

Margins margins_for(const Stage& stage);

/// The least height of the frame, or of the space around it, that leaves room for the colour bars and the legend.
double side_height(const Stage& stage);

/// In perspective, the walls of the box behind the content, with lines at the ticks.
void paint_walls(const Stage& stage, const Camera& camera, Canvas& canvas);

void annotate(const Stage& stage, const Camera& camera, Figure& figure);

} // namespace ritz::plot
