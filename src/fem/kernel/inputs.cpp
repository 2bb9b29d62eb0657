#include "fem/kernel/inputs.hpp"

#include "element/element.hpp"
#include "fem/kernel/evaluation.hpp"

#include <algorithm>
#include <bit>

namespace ritz {
namespace {

template <class Item>
int position_in(const std::pmr::vector<Item>& list, const Item& item) {
    return static_cast<int>(std::find(list.begin(), list.end(), item) - list.begin());
}

template <class Value>
void append_bits(std::vector<Index>& words, Value value) {
    for (const Index word : std::bit_cast<std::array<Index, sizeof(Value) / sizeof(Index)>>(value))
        words.push_back(word);
}

} // namespace

Inputs::Inputs(const Graph& graph, std::span<const Symbol> roots, SiteLayout layout, const Form* form)
    : graph_(graph), roots_(roots.begin(), roots.end(), &room_), layout_(std::move(layout)),
      numbers_(graph.size(), &room_) {
    meshes_.push_back(layout_.mesh);
    symbols_.reserve(graph.size());
    if (form) parts_ = {parts_of(form->trial), parts_of(form->test)};
    for (const std::vector<SpacePart>& parts : parts_)
        for (const SpacePart& part : parts) add_mesh(&part.space->mesh());
    for (const Symbol root : roots_) add_symbol(root);
    if (layout_.state) add_quantities(*layout_.state);
}

void Inputs::add_symbol(Symbol symbol) {
    if (!symbol || numbers_[symbol.node].position != no_index) return;
    const GraphNode node = graph_.node(symbol);
    const bool is_number = node.kind == NodeKind::constant || node.kind == NodeKind::parameter;
    const bool is_uniform = is_number || (node.is_arithmetic() && graph_.uniform_value(symbol));
    numbers_[symbol.node].is_uniform = is_uniform;
    if (!is_uniform) {
        for (const Symbol operand : node.operands) add_symbol(operand);
    } else if (node.kind != NodeKind::constant && node.value != 0) {
        numbers_[symbol.node].slot = static_cast<Index>(slots_.size());
        slots_.push_back(node.value);
    }
    if (node.kind == NodeKind::field && position_in(field_sources_, node.source) == std::ssize(fields_)) {
        field_sources_.push_back(node.source);
        add_mesh(&fields_.emplace_back(graph_.field_of(node)).space->mesh());
    }
    numbers_[symbol.node].position = static_cast<Index>(symbols_.size());
    symbols_.push_back(symbol);
}

void Inputs::add_quantities(const PointState& state) {
    using enum Quantity;
    // Fields of other meshes read the position, and script code the normal too.
    quantities_ = {x, y, z, normal_x, normal_y, normal_z};
    for (const Symbol symbol : symbols_)
        if (const GraphNode node = graph_.node(symbol);
            node.kind == NodeKind::quantity && position_in(quantities_, node.quantity()) == std::ssize(quantities_))
            quantities_.push_back(node.quantity());
    for (const Quantity quantity : quantities_) slots_.push_back(quantity_at(quantity, state));
}

void Inputs::add_mesh(const Mesh* mesh) {
    if (position_in(meshes_, mesh) == std::ssize(meshes_)) meshes_.push_back(mesh);
}

std::optional<int> Inputs::slot_of(Symbol symbol) const {
    RITZ_ASSERT(numbers_[symbol.node].position != no_index);
    const Index slot = numbers_[symbol.node].slot;
    return slot == no_index ? std::nullopt : std::optional(slot);
}

int Inputs::slot_of(Quantity quantity) const {
    const int number = position_in(quantities_, quantity);
    RITZ_ASSERT(number < std::ssize(quantities_));
    return static_cast<int>(slots_.size() - quantities_.size()) + number;
}

int Inputs::number_of_field(const GraphNode& node) const {
    const int number = position_in(field_sources_, node.source);
    RITZ_ASSERT(node.kind == NodeKind::field && number < std::ssize(fields_));
    return number;
}

int Inputs::number_of_mesh(const Mesh* mesh) const {
    const int number = position_in(meshes_, mesh);
    RITZ_ASSERT(number < std::ssize(meshes_));
    return number;
}

bool Inputs::is_reusable() const {
    return std::ranges::none_of(roots_, [&](Symbol root) {
        return root && (graph_.has_callback(root) || graph_.depends_on(root, NodeKind::convect));
    });
}

CacheKey Inputs::key(std::string_view kind) const {
    CacheKey key(kind);
    if (!is_reusable()) {
        key.forbid_reuse();
        return key;
    }
    std::vector<Index> words;
    words.reserve(8 * symbols_.size() + 64);
    words = {layout_.whole_cells,     layout_.has_normals,     layout_.state != nullptr,
             layout_.mesh != nullptr, layout_.rule->dimension, Index(meshes_.size())};
    for (const Mesh* mesh : meshes_)
        if (mesh)
            words.insert(words.end(),
                         {mesh->dimension(), mesh->space_dimension(), mesh->geometry_order(), mesh->cell_count() == 0});
    for (const std::vector<SpacePart>& parts : parts_) {
        words.push_back(Index(parts.size()));
        for (const SpacePart& part : parts) {
            words.push_back(number_of_mesh(&part.space->mesh()));
            key.add_object(part.factor->element);
        }
    }
    words.push_back(Index(fields_.size()));
    for (const Field& field : fields_) describe_space(*field.space, words, key);
    describe_nodes(words);
    key.add_list(layout_.rule->points);
    key.add_list(layout_.rule->weights);
    key.add_list(words);
    return key;
}

void Inputs::describe_space(const Space& space, std::vector<Index>& words, CacheKey& key) const {
    words.insert(words.end(), {number_of_mesh(&space.mesh()), Index(space.factors().size())});
    for (const Factor& factor : space.factors()) key.add_object(factor.element);
}

void Inputs::describe_nodes(std::vector<Index>& words) const {
    const auto number_of = [&](Symbol symbol) { return symbol ? numbers_[symbol.node].position : no_index; };
    words.push_back(Index(roots_.size()));
    for (const Symbol root : roots_) words.push_back(number_of(root));
    for (const Symbol symbol : symbols_) {
        const GraphNode node = graph_.node(symbol);
        if (slot_of(symbol)) {
            words.push_back(Index(NodeKind::slot));
        } else if (numbers_[symbol.node].is_uniform) {
            words.push_back(Index(NodeKind::constant));
            append_bits(words, node.value);
        } else {
            words.push_back(Index(node.kind) | Index(node.code) << 8 | Index(node.derivative) << 16);
            words.push_back(node.component);
            for (const Symbol operand : node.operands) words.push_back(number_of(operand));
            if (node.kind == NodeKind::field) words.push_back(number_of_field(node));
            if (node.kind == NodeKind::function) append_bits(words, graph_.function_of(node));
        }
    }
}

} // namespace ritz
