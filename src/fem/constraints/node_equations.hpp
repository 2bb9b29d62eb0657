// Evaluates the equations of `on` at the nodes of their borders.
//
// An equation that reads `N` differs between the borders of a node. Those of one smooth wall are averaged, by their
// measures: the weights of u.N = g are then the integral of N times the node's basis function, so the flux of the
// discrete velocity is exactly that of g. Each wall of a corner keeps its own equation.
#pragma once

#include "fem/constraints/elimination.hpp"
#include "fem/form.hpp"

namespace ritz {

/// Unless `with_values`, the right sides are not evaluated, and count as zero.
/// Throws an Error if the unknowns of an equation do not have their values at the same nodes.
std::vector<NodeEquation> node_equations(Workspace& workspace, Graph graph, const Form& form, bool with_values);

/// Those of the elements that have one for the whole mesh, increasing.
std::vector<Index> global_dofs(std::span<const SpacePtr> spaces);

} // namespace ritz
