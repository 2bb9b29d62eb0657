// The axes of a plot, flat or in perspective: their lines, ticks and labels.
#pragma once

#include "plot/paint/camera.hpp"

namespace ritz::plot {

inline constexpr double tick_length = 4;
/// Of numbers, and of the names of axes.
inline constexpr double number_size = 12;
inline constexpr double label_size = 13;

/// Whether the name of a vertical axis is turned to run along it, as all but a single symbol are.
inline bool stands_upright(const Phrase& name) {
    return width_of(name, label_size) > 18;
}

double widest_label(const std::vector<Tick>& ticks);

/// What the axes need to the left of the frame, and below it. Neither changes with the zoom.
double room_left_of_frame(const Stage& stage);
double room_below_frame(const Stage& stage);

/// In perspective, the walls of the box behind the content, with lines at the ticks.
void paint_walls(const Stage& stage, const Camera& camera, Canvas& canvas);

void add_axes(const Stage& stage, const Camera& camera, Figure& figure);

} // namespace ritz::plot
