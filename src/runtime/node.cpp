#include "runtime/node.hpp"

#include "runtime/script_error.hpp"

#include <algorithm>

namespace ritz {
namespace {

template <class T>
class Constant final : public Expression<T> {
public:
    explicit Constant(T value) : value_(std::move(value)) {
        this->storage = &value_;
        this->constant = true;
        this->transparent = true;
    }
    T evaluate() const override { return value_; }

private:
    T value_;
};

template <class T>
class Computed final : public Expression<T> {
public:
    explicit Computed(std::function<Value()> compute) : compute_(std::move(compute)) {}
    T evaluate() const override { return std::get<T>(compute()); }
    void run() const override { compute(); }

private:
    Value compute() const {
        try {
            return compute_();
        } catch (...) {
            rethrow_at(this->location);
        }
    }

    std::function<Value()> compute_;
};

class ListNode final : public Expression<Handle> {
public:
    Handle evaluate() const override { return std::make_shared<List>(); }
    void run() const override {
        for (const NodePtr& item : operands) item->run();
    }

    /// Of all the lists within it.
    std::size_t inner_items = 0;
};

} // namespace

Node::~Node() = default;

Value evaluate(const Node& node) {
    if (node.type->storage == Storage::nothing) {
        node.run();
        return {};
    }
    return with_storage(*node.type, [&]<class T>(const T&) { return Value(as<T>(node).evaluate()); });
}

std::shared_ptr<Node> make_node(std::unique_ptr<Node> node, const Type& type, Location location,
                                std::vector<NodePtr> operands) {
    // Evaluation recurses through the tree, and a chain of `func` definitions can be deeper than any one of them.
    constexpr int deepest = 5000;
    node->type = &type;
    node->location = location;
    node->operands = std::move(operands);
    for (const NodePtr& operand : node->operands) {
        node->traits |= operand->traits;
        node->depth = std::max(node->depth, operand->depth + 1);
    }
    if (node->depth > deepest)
        compile_error(location, fmt::format("this expression is nested more than {} deep", deepest));
    return node;
}

NodePtr make_constant(const Type& type, Value value, Location location) {
    return with_storage(type, [&]<class T>(const T&) {
        return make_node(std::make_unique<Constant<T>>(std::get<T>(std::move(value))), type, location);
    });
}

std::shared_ptr<Node> make_computed(const Type& type, Location location, std::vector<NodePtr> operands,
                                    std::function<Value()> compute) {
    return with_storage(type, [&]<class T>(const T&) {
        return make_node(std::make_unique<Computed<T>>(std::move(compute)), type, location, std::move(operands));
    });
}

std::shared_ptr<Node> make_action(const Type& type, Location location, std::vector<NodePtr> operands,
                                  std::function<Value()> compute) {
    std::shared_ptr<Node> node = make_computed(type, location, std::move(operands), std::move(compute));
    node->traits.has_effects = true;
    return node;
}

NodePtr make_list(std::vector<NodePtr> items, Location location, const Type& type) {
    // Lists share their items, so each `func` in a chain can double a size that the algebra of lists then spells out.
    constexpr std::size_t most_inner_items = 1'000'000;
    auto list = std::make_unique<ListNode>();
    for (const NodePtr& item : items)
        if (const auto* inner = dynamic_cast<const ListNode*>(item.get()))
            list->inner_items += inner->operands.size() + inner->inner_items;
    if (list->inner_items > most_inner_items)
        compile_error(location, fmt::format("the lists within this one have more than {} items", most_inner_items));
    return make_node(std::move(list), type, location, std::move(items));
}

} // namespace ritz
