// Draws the streamlines of a stage: as lines with arrowheads on a surface, and as lit tubes in a volume.
#pragma once

#include "plot/paint/camera.hpp"

namespace ritz::plot {

void paint_streamlines(const Stage& stage, const Camera& camera, Canvas& canvas);

} // namespace ritz::plot
