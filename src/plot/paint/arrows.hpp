// Draws vector fields as arrows, evenly spaced on the page however the mesh is graded.
#pragma once

#include "plot/paint/camera.hpp"

namespace ritz::plot {

void paint_arrows(const Stage& stage, const Camera& camera, Canvas& canvas);

/// Two strokes that meet at `tip`, `size` long on the page and facing the eye.
void paint_arrow_head(const Point& tail, const Point& tip, double size, const Pen& pen, const Camera& camera,
                      Canvas& canvas);

} // namespace ritz::plot
