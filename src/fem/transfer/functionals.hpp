// Applies degrees of freedom to expressions: the work of interpolation and of Dirichlet conditions.
#pragma once

#include "fem/space/space.hpp"

namespace ritz {

/// A degree of freedom of one factor, on one cell.
struct LocalDof {
    Index cell = 0;
    int number = 0;
    /// What `N` and `label` are to read.
    int facet = -1;
    int label = 0;
};

/// `functions` holds the components of one function after another. The result has, for each degree of freedom, a
/// value for each function. Those of one cell should come together, to share their points.
std::vector<double> apply_functionals(Workspace& workspace, const Graph& graph, std::span<const Symbol> functions,
                                      const Mesh& mesh, const Factor& factor, std::span<const LocalDof> dofs);

/// Whether a degree of freedom is visited on the last cell that has it, or on each of them.
enum class DofVisits { once, on_each_cell };

/// Those of a factor, by increasing cell.
std::vector<LocalDof> local_dofs(const Space& space, const Factor& factor, DofVisits visits);

} // namespace ritz
