#include "runtime/branching.hpp"

#include "runtime/tracer.hpp"

namespace ritz {
namespace {

template <class T>
class Conditional final : public Expression<T> {
public:
    Conditional(const Node& condition, const Node& if_true, const Node& if_false)
        : condition_(condition), if_true_(if_true), if_false_(if_false) {}
    T evaluate() const override { return condition_() ? if_true_() : if_false_(); }
    void run() const override { this->operands[condition_() ? 1 : 2]->run(); }

private:
    Operand<bool> condition_;
    Operand<T> if_true_, if_false_;
};

template <class T>
class Sequence final : public Expression<T> {
public:
    T evaluate() const override {
        this->operands[0]->run();
        return as<T>(*this->operands[1]).evaluate();
    }
    void run() const override {
        for (const NodePtr& operand : this->operands) operand->run();
    }
};

/// A graph evaluates both branches everywhere, which is right only if neither can fail or be noticed.
ComplexSymbol trace_conditional(Tracer& tracer, const Node& node) {
    const Symbol condition = tracer.real(*node.operands[0]);
    if (const auto known = tracer.graph.uniform_value(condition))
        return tracer.trace(*node.operands[*known != 0 ? 1 : 2]);
    // With a trial or a test function there is no other way.
    const auto branch = [&](const Node& operand) {
        return node.traits.has_arguments ? tracer.trace(operand) : tracer.trace_if_harmless(operand);
    };
    const auto if_true = branch(*node.operands[1]);
    const auto if_false = branch(*node.operands[2]);
    if (!if_true || !if_false) return tracer.point_by_point(node);
    return {tracer.graph.select(condition, if_true->real, if_false->real),
            tracer.graph.select(condition, if_true->imaginary, if_false->imaginary)};
}

} // namespace

NodePtr make_conditional(const Type& type, NodePtr condition, NodePtr if_true, NodePtr if_false, Location location) {
    auto node = with_storage(type, [&]<class T>(const T&) -> std::unique_ptr<Node> {
        return std::make_unique<Conditional<T>>(*condition, *if_true, *if_false);
    });
    node->rule = std::make_shared<PointRule>(PointRule{trace_conditional, Linearity::branches});
    return make_node(std::move(node), type, location, {std::move(condition), std::move(if_true), std::move(if_false)});
}

NodePtr make_and(NodePtr left, NodePtr right, Location location) {
    return make_conditional(type_of<bool>(), std::move(left), std::move(right), make_constant(false, location),
                            location);
}

NodePtr make_or(NodePtr left, NodePtr right, Location location) {
    return make_conditional(type_of<bool>(), std::move(left), make_constant(true, location), std::move(right),
                            location);
}

NodePtr make_sequence(NodePtr first, NodePtr second, Location location) {
    const Type& type = *second->type;
    auto node =
        with_storage(type, []<class T>(const T&) -> std::unique_ptr<Node> { return std::make_unique<Sequence<T>>(); });
    return make_node(std::move(node), type, location, {std::move(first), std::move(second)});
}

} // namespace ritz
