// Lays a scene out on a page and draws it, and tells what lies at a place on that page.
#pragma once

#include "plot/paint/camera.hpp"

namespace ritz::plot {

/// The page less the room that the scene leaves empty.
Page cropped(const Stage& stage, Page page);

Camera camera_for(const Stage& stage, const Page& page);

Figure render(const Stage& stage, const Page& page);

/// The point of a field that is seen at a place on the page, and the value drawn there.
std::optional<Vertex> probe(const Stage& stage, const Camera& camera, Spot spot);

/// The values of the fields inside the frame.
Range visible_values(const Stage& stage, const Camera& camera);

} // namespace ritz::plot
