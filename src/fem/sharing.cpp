#include "fem/sharing.hpp"

#include "element/element.hpp"
#include "fem/assembly/assembly.hpp"
#include "fem/workspace.hpp"
#include "mesh/transform/partition.hpp"
#include <algorithm>

namespace ritz {
namespace {

CommunicatorPtr team_for_symbols(const Graph& graph, std::span<const Symbol> symbols) {
    if (!team() || team()->size() == 1) return nullptr;
    const bool has_script_code =
        std::any_of(symbols.begin(), symbols.end(), [&](Symbol symbol) { return graph.has_callback(symbol); });
    return has_script_code ? nullptr : team();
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

CommunicatorPtr team_for(const Graph& graph, std::span<const Integral* const> integrals) {
    if (!team()) return nullptr;
    std::vector<Symbol> symbols;
    for (const Integral* integral : integrals)
        symbols.insert(symbols.end(), {integral->integrand.real, integral->integrand.imaginary});
    return team_for_symbols(graph, symbols);
}

CommunicatorPtr team_for_interpolation(const Graph& graph, std::span<const Symbol> symbols) {
    if (!team()) return nullptr;
    const auto convects = [&](Symbol symbol) { return graph.depends_on(symbol, NodeKind::convect); };
    return std::any_of(symbols.begin(), symbols.end(), convects) ? team_for_symbols(graph, symbols) : nullptr;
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

std::vector<int> dof_fields(std::span<const SpacePtr> spaces) {
    const std::vector<SpacePart> parts = parts_of(spaces);
    const auto differ = [](const SpacePart& a, const SpacePart& b) { return &a.element() != &b.element(); };
    const bool all_equal = std::adjacent_find(parts.begin(), parts.end(), differ) == parts.end();
    std::vector<int> fields(dof_count(spaces));
    int field = 0;
    for (std::size_t number = 1; number < parts.size(); ++number) {
        const SpacePart& part = parts[number];
        field += all_equal || differ(part, parts[number - 1]) ? 1 : 0;
        for (Index cell = 0; cell < part.space->mesh().cell_count(); ++cell)
            for (const Index dof : std::span(part.cell_dofs(cell), part.element().dof_count()))
                if (dof != no_index) fields[part.first_dof + dof] = field;
    }
    return fields;
}

} // namespace ritz
