// Follows a vector field along evenly spaced streamlines, after Jobard and Lefer (1997).
#pragma once

#include "plot/paint/stage.hpp"

namespace ritz::plot {

/// Adds those of the part of the field that lies in `box`. `spacing` multiplies the usual distance between them.
void trace_streamlines(const ShownField& field, const BoundingBox& box, double spacing, std::vector<Streamline>& lines);

} // namespace ritz::plot
