#include "builtins/plot/plot_call.hpp"

#include "compile/compiler.hpp"

namespace ritz {
namespace {

void run_effects(const Node& node) {
    if (node.traits.pure()) return;
    if (!is_list(node)) return node.run();
    for (const NodePtr& item : node.operands) run_effects(*item);
}

} // namespace

SideEffects::SideEffects(const Call& call, std::initializer_list<std::string_view> always_read)
    : nodes_(call.arguments) {
    for (const NamedArgument& option : call.options)
        if (std::find(always_read.begin(), always_read.end(), option.name) == always_read.end())
            nodes_.push_back(option.value);
}

void SideEffects::run() const {
    for (const NodePtr& node : nodes_) run_effects(*node);
}

NodePtr make_plot_call(const Call& call, std::function<void()> action) {
    return make_action(type_of<Integer>(), call.location, {}, [action = std::move(action)] {
        action();
        return Value(Integer{0});
    });
}

} // namespace ritz
