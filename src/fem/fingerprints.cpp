#include "fem/fingerprints.hpp"

#include "fem/space/space.hpp"

#include <algorithm>

namespace ritz {

void add_spaces(CacheKey& key, std::span<const SpacePtr> spaces) {
    key.add_number(double(spaces.size()));
    for (const SpacePtr& space : spaces) {
        key.add_object(space->dof_map());
        key.add_object(space->shared_mesh());
    }
}

void add_expressions(CacheKey& key, const Graph& graph, std::span<const Symbol> roots) {
    // Nodes and fields are numbered anew, so that whatever else the graph holds makes no difference.
    std::vector<Index> numbers(graph.size());
    std::vector<Index> fields;
    Index count = 0;
    for (const Symbol symbol : graph.dependencies(roots)) {
        const GraphNode node = graph.node(symbol);
        numbers[symbol.node] = count++;
        std::array<Index, 7> words{Index(node.kind), node.code, Index(node.derivative), node.component};
        for (int index = 0; index < 3; ++index)
            words[4 + index] = node.operands[index] ? numbers[node.operands[index].node] : no_index;
        key.add_bytes(&words, sizeof words);
        key.add_number(node.value);
        if (node.kind == NodeKind::callback) key.forbid_reuse();
        if (node.kind == NodeKind::function) {
            const PureFunction function = graph.function_of(node);
            key.add_bytes(&function, sizeof function);
        }
        if (node.kind != NodeKind::field) continue;
        const auto number = std::find(fields.begin(), fields.end(), node.source) - fields.begin();
        key.add_number(double(number));
        if (number < std::ssize(fields)) continue;
        fields.push_back(node.source);
        const Field& field = graph.field_of(node);
        add_spaces(key, {&field.space, 1});
        if (const Index size = field.space->dof_count(); size > 0)
            key.add_bytes(field.coefficients.get(), ((size - 1) * field.stride + 1) * sizeof(double));
        key.add_number(double(field.stride));
    }
    for (const Symbol root : roots) key.add_number(numbers[root.node]);
}

} // namespace ritz
