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

std::shared_ptr<const OwnCells> own_cells(Workspace& workspace, const MeshPtr& mesh, const Communicator& ranks) {
    CacheKey key("own cells");
    key.add_object(mesh);
    key.add_list(std::array{ranks.size(), ranks.rank()});
    if (auto known = workspace.cache().find<const OwnCells>(key)) return known;
    const auto own = std::make_shared<OwnCells>();
    for (Index cell = 0; const int owner : partition_cells(*mesh, ranks.size())) {
        own->places.push_back(owner == ranks.rank() ? static_cast<Index>(own->cells.size()) : no_index);
        if (owner == ranks.rank()) own->cells.push_back(cell);
        ++cell;
    }
    workspace.cache().keep(std::move(key), own, static_cast<double>(2 * own->places.size() * sizeof(Index)), mesh);
    return own;
}

Sites own_sites(Workspace& workspace, Sites sites, const MeshPtr& mesh, const Communicator* ranks) {
    if (ranks == nullptr) return sites;
    const auto own = own_cells(workspace, mesh, *ranks);
    if (std::exchange(sites.all_cells, false)) {
        for (const Index cell : own->cells) sites.list.push_back({cell});
    } else {
        std::erase_if(sites.list, [&](const Site& site) { return own->places[site.cell] == no_index; });
    }
    return sites;
}

void keep_own_dofs(Workspace& workspace, std::vector<LocalDof>& dofs, const MeshPtr& mesh, const Communicator& ranks) {
    const auto own = own_cells(workspace, mesh, ranks);
    std::erase_if(dofs, [&](const LocalDof& dof) { return own->places[dof.cell] == no_index; });
}

} // namespace ritz
