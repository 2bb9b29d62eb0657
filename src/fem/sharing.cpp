#include "fem/sharing.hpp"

#include "fem/workspace.hpp"
#include "mesh/transform/partition.hpp"

#include <algorithm>

namespace ritz {
namespace {

CommunicatorPtr team_for_symbols(const Team& team, const Graph& graph, std::span<const Symbol> symbols) {
    if (!team.ranks() || team.ranks()->size() == 1) return nullptr;
    const bool has_script_code =
        std::any_of(symbols.begin(), symbols.end(), [&](Symbol symbol) { return graph.has_callback(symbol); });
    return has_script_code ? nullptr : team.ranks();
}

std::shared_ptr<const std::vector<int>> cell_owners(Workspace& workspace, const MeshPtr& mesh,
                                                    const Communicator& ranks) {
    CacheKey key("partition");
    key.add_object(mesh);
    key.add_number(ranks.size());
    auto owners = workspace.cache().find<const std::vector<int>>(key);
    if (!owners) {
        owners = std::make_shared<const std::vector<int>>(partition_cells(*mesh, ranks.size()));
        workspace.cache().keep(std::move(key), owners, static_cast<double>(owners->size() * sizeof(int)), mesh);
    }
    return owners;
}

} // namespace

CommunicatorPtr team_for(const Team& team, const Graph& graph, std::span<const Integral* const> integrals) {
    if (!team.ranks()) return nullptr;
    std::vector<Symbol> symbols;
    for (const Integral* integral : integrals)
        symbols.insert(symbols.end(), {integral->integrand.real, integral->integrand.imaginary});
    return team_for_symbols(team, graph, symbols);
}

CommunicatorPtr team_for_interpolation(const Team& team, const Graph& graph, std::span<const Symbol> symbols) {
    if (!team.ranks()) return nullptr;
    const auto convects = [&](Symbol symbol) { return graph.depends_on(symbol, NodeKind::convect); };
    return std::any_of(symbols.begin(), symbols.end(), convects) ? team_for_symbols(team, graph, symbols) : nullptr;
}

Sites own_sites(Workspace& workspace, Sites sites, const MeshPtr& mesh, const Communicator* ranks) {
    if (ranks == nullptr) return sites;
    const auto owners = cell_owners(workspace, mesh, *ranks);
    const int rank = ranks->rank();
    if (std::exchange(sites.all_cells, false)) {
        for (Index cell = 0; cell < mesh->cell_count(); ++cell)
            if ((*owners)[cell] == rank) sites.list.push_back({cell});
    } else {
        std::erase_if(sites.list, [&](const Site& site) { return (*owners)[site.cell] != rank; });
    }
    return sites;
}

void keep_own_dofs(Workspace& workspace, std::vector<LocalDof>& dofs, const MeshPtr& mesh, const Communicator& ranks) {
    const auto owners = cell_owners(workspace, mesh, ranks);
    std::erase_if(dofs, [&, rank = ranks.rank()](const LocalDof& dof) { return (*owners)[dof.cell] != rank; });
}

} // namespace ritz
