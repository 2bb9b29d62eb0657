#include "symbolic/printer.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace ritz {
namespace {

/// Without its operands and its derivative.
std::string describe(const GraphNode& node) {
    const std::string_view kind = name_of(node.kind);
    switch (node.kind) {
    case NodeKind::constant: return fmt::format("{}", node.value);
    case NodeKind::parameter: return fmt::format("parameter {}", node.value);
    case NodeKind::quantity: return std::string(name_of(node.quantity()));
    case NodeKind::operation: return std::string(name_of(node.operation()));
    case NodeKind::argument:
        return fmt::format("{}{}[{}]", node.role() == Role::trial ? "trial" : "test",
                           node.source == no_index ? "" : fmt::format(" {}", node.source), node.component);
    case NodeKind::field:
    case NodeKind::callback: return fmt::format("{} {}[{}]", kind, node.source, node.component);
    case NodeKind::function:
    case NodeKind::slot: return fmt::format("{} {}", kind, node.source);
    case NodeKind::geometry:
    case NodeKind::direction: return fmt::format("{}[{}]", kind, node.component);
    case NodeKind::frame: return fmt::format("frame {}", name_of(node.frame_kind()));
    default: return std::string(kind);
    }
}

} // namespace

std::string listing(const Graph& graph, std::span<const Symbol> roots) {
    const std::vector<Symbol> symbols = graph.dependencies(roots);
    const auto name = [&](Symbol symbol) {
        return fmt::format("%{}", std::ranges::lower_bound(symbols, symbol) - symbols.begin());
    };
    std::string text;
    for (const Symbol symbol : symbols) {
        const GraphNode node = graph.node(symbol);
        text += fmt::format("{} = {}", name(symbol), describe(node));
        if (node.derivative != Derivative::none) text += fmt::format(" {}", name_of(node.derivative));
        for (const Symbol operand : node.operands)
            if (operand) text += fmt::format(" {}", name(operand));
        text += '\n';
    }
    text += "return";
    for (const Symbol root : roots) text += fmt::format(" {}", name(root));
    return text + '\n';
}

} // namespace ritz
