// The named parameters of `plot`, and what they change in a scene.
#pragma once

#include "compile/arguments.hpp"
#include "plot/scene/scene.hpp"

namespace ritz {

OptionList plot_options();

/// Checks what overload resolution cannot: that `bb=` and `along=` have two points.
Options compile_plot_options(const Call& call);

/// Chooses the defaults for what the scene holds, and reads all the options but those that say where the plot goes.
void apply_plot_options(Session& session, const Options& options, plot::Scene& scene);

} // namespace ritz
