// The two mistakes of a first incompressible flow: an unstable pair of elements, and inflow with no way out.
#pragma once

#include "problem/doubts/form_doubts.hpp"
#include "problem/doubts/term_list.hpp"

namespace ritz {

/// The components of a viscous flow whose continuity equation has no term that could take up a divergence.
struct IncompressibleFlow {
    /// For each axis.
    std::vector<int> velocity;
    int pressure = 0;
};

std::optional<IncompressibleFlow> find_incompressible_flow(Workspace& workspace, TermList& list);

std::optional<FormDoubt> doubt_element_pair(const TermList& list, const IncompressibleFlow& flow);

/// For a real form. If it is a residual, `u` has the values at which its linear terms were taken; otherwise it is
/// empty.
std::optional<FormDoubt> doubt_net_inflow(Workspace& workspace, TermList& list, const IncompressibleFlow& flow,
                                          std::span<const double> u);

} // namespace ritz
