// Which cells this rank works on when a team runs the script (base/team.hpp).
#pragma once

#include "base/team.hpp"
#include "fem/kernel/sites.hpp"
#include "fem/transfer/functionals.hpp"

namespace ritz {

/// The team's ranks, if the work of these integrals can be shared, and otherwise null. Script code is not shared:
/// every rank must see all of its effects.
CommunicatorPtr team_for(const Team& team, const Graph& graph, std::span<const Integral* const> integrals);
/// Only what has a `convect` costs more to interpolate than to send.
CommunicatorPtr team_for_interpolation(const Team& team, const Graph& graph, std::span<const Symbol> symbols);

struct OwnCells {
    /// Increasing.
    std::vector<Index> cells;
    /// For each cell of the mesh, its place in `cells` or no_index.
    std::vector<Index> places;
};

/// The same object again, while the mesh lives and the cache has room.
std::shared_ptr<const OwnCells> own_cells(Workspace& workspace, const MeshPtr& mesh, const Communicator& ranks);

/// Keeps the sites in this rank's cells; all of them if `ranks` is null.
Sites own_sites(Workspace& workspace, Sites sites, const MeshPtr& mesh, const Communicator* ranks);
void keep_own_dofs(Workspace& workspace, std::vector<LocalDof>& dofs, const MeshPtr& mesh, const Communicator& ranks);

} // namespace ritz
