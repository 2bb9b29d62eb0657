// Draws the content of a scene on a canvas: first what is filled, then the lines over it.
#pragma once

#include "plot/paint/camera.hpp"

namespace ritz::plot {

void paint_surfaces(const Stage& stage, const Camera& camera, Canvas& canvas);
void paint_lines(const Stage& stage, const Camera& camera, Canvas& canvas);

/// The triangles that carry the values of the scalar fields, or failing those of the vector fields, whether or not
/// the view fills them.
void paint_values(const Stage& stage, const Camera& camera, Canvas& canvas);

} // namespace ritz::plot
