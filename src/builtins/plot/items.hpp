// The things that can be plotted: what each kind of argument adds to a scene.
#pragma once

#include "compile/overload.hpp"
#include "plot/scene/scene.hpp"

namespace ritz {

/// Evaluates one argument of a plot.
using PlotItem = std::function<void(plot::Scene&)>;

/// Throws a compile error if `argument` cannot be plotted. An expression is drawn on the last mesh in the scene, or
/// failing that on the mesh of its functions.
PlotItem compile_plot_item(const Call& call, const NodePtr& argument);

/// For `contours=`. An expression with no function in it is drawn on the scene's first mesh.
PlotItem compile_contours(Compiler& compiler, const NodePtr& expression);

/// The components of a field, as numbers: a function, an expression, or a list of them. Empty for anything else.
std::vector<NodePtr> field_components(Compiler& compiler, const NodePtr& argument);

/// Draws the components on `mesh`, wherever their functions live. A symmetric tensor is drawn as its norm.
void add_field_on(Session& session, const MeshPtr& mesh, const std::vector<NodePtr>& components, plot::Scene& scene);

} // namespace ritz
