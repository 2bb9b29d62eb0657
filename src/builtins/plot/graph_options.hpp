// The options of `plot` that make a graph, and name and style its curves.
#pragma once

#include "builtins/plot/option_reader.hpp"

namespace ritz {

/// `along=`, which changes what the scene holds.
void read_line_cut(const PlotOptionReader& options, plot::Scene& scene);

/// The legend, markers, line styles, logarithmic axes and slopes. The labels and `bw=` have been read.
void read_graph_options(const PlotOptionReader& options, plot::Scene& scene);

} // namespace ritz
