#include "fem/kernel/missing_normal.hpp"

#include "fem/workspace.hpp"
#include "symbolic/quantities.hpp"

namespace ritz {

void warn_if_normal_is_missing(Workspace& workspace, const Graph& graph, std::span<const Symbol> roots,
                               const SiteLayout& layout) {
    if (layout.has_normals || layout.state != nullptr) return;
    const auto is_normal = [&](Symbol symbol) {
        const GraphNode node = graph.node(symbol);
        if (node.kind != NodeKind::quantity) return false;
        const auto [vector, axis] = component_of(node.quantity());
        return vector == PointVector::normal;
    };
    // Few graphs have a normal at all, and this is quicker to see than what the roots depend on.
    Index first = 0;
    while (first < graph.size() && !is_normal({first})) ++first;
    if (first == graph.size()) return;
    std::vector<Symbol> present(roots.begin(), roots.end());
    std::erase(present, Symbol());
    if (std::ranges::any_of(graph.dependencies(present), is_normal))
        workspace.warn_once("`N` is zero here: it is the normal only within an integral over a border or over edges, "
                            "and within `on`");
}

} // namespace ritz
