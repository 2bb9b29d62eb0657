// What stands around the content of a plot: its heading, colour bars and legend, and the room that they leave.
#pragma once

#include "plot/paint/camera.hpp"

namespace ritz::plot {

struct Layout {
    Margins margins;
    /// What is left of the page for the frame.
    Rectangle area;
    /// The legend's top left corner, if it is inside the frame.
    std::optional<Spot> inner_legend;
    /// Of the heading, which stays close to the frame however large the margin is.
    double heading_room = 0;
    /// The least height of the area that leaves room for what stands beside it.
    double side_height = 0;
    /// What the heading and the note on contours would like.
    double text_width = 0;
};

Layout lay_out(const Stage& stage, const Page& page);

void annotate(const Stage& stage, const Layout& layout, const Camera& camera, Figure& figure);

} // namespace ritz::plot
