// Which cells this rank works on when a team runs the script (base/communicator.hpp).
#pragma once

#include "base/communicator.hpp"
#include "fem/kernel/sites.hpp"
#include "fem/transfer/functionals.hpp"

namespace ritz {

/// The team, if the work of these integrals can be shared, and otherwise null. Script code is not shared:
/// every rank must see all of its effects.
CommunicatorPtr team_for(const Graph& graph, std::span<const Integral* const> integrals);
/// Only what has a `convect` costs more to interpolate than to send.
CommunicatorPtr team_for_interpolation(const Graph& graph, std::span<const Symbol> symbols);

/// Keeps the sites in this rank's cells; all of them if `ranks` is null.
Sites own_sites(Workspace& workspace, Sites sites, const MeshPtr& mesh, const Communicator* ranks);
void keep_own_dofs(Workspace& workspace, std::vector<LocalDof>& dofs, const MeshPtr& mesh, const Communicator& ranks);

/// For each degree of freedom of the spaces, the field that a solver may split it into, from 0. A run of equal
/// elements is one field, as the velocity of [P2, P2, P1], unless it is all there is.
std::vector<int> dof_fields(std::span<const SpacePtr> spaces);

} // namespace ritz
