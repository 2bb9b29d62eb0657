#include "fem/caches.hpp"

#include "fem/space.hpp"

namespace ritz {

void Fingerprint::add_bytes(const void* bytes, std::size_t count) {
    bytes_.insert(bytes_.end(), static_cast<const char*>(bytes), static_cast<const char*>(bytes) + count);
}

void Fingerprint::add_object(const std::shared_ptr<const void>& object) {
    const void* address = object.get();
    add_bytes(&address, sizeof address);
    objects_.push_back(object);
}

void Fingerprint::add_spaces(std::span<const SpacePtr> spaces) {
    add_number(double(spaces.size()));
    for (const SpacePtr& space : spaces) {
        add_object(space->dof_map());
        add_object(space->shared_mesh());
    }
}

void Fingerprint::add_expressions(const Graph& graph, std::span<const Symbol> roots) {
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
        add_bytes(&words, sizeof words);
        add_number(node.value);
        has_callback_ |= node.kind == NodeKind::callback;
        if (node.kind == NodeKind::function) {
            const PureFunction function = graph.function_of(node);
            add_bytes(&function, sizeof function);
        }
        if (node.kind != NodeKind::field) continue;
        const auto number = std::find(fields.begin(), fields.end(), node.source) - fields.begin();
        add_number(double(number));
        if (number < std::ssize(fields)) continue;
        fields.push_back(node.source);
        const Field& field = graph.field_of(node);
        add_spaces({&field.space, 1});
        if (const Index size = field.space->dof_count(); size > 0)
            add_bytes(field.coefficients.get(), ((size - 1) * field.stride + 1) * sizeof(double));
        add_number(double(field.stride));
    }
    for (const Symbol root : roots) add_number(numbers[root.node]);
}

bool Fingerprint::is_valid() const {
    return !has_callback_ && std::none_of(objects_.begin(), objects_.end(), [](auto& one) { return one.expired(); });
}

} // namespace ritz
