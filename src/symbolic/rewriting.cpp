#include "symbolic/rewriting.hpp"

#include <map>

namespace ritz {
namespace {

class Rewriter {
public:
    Rewriter(Graph& graph, const RewriteRule& rule) : graph_(graph), rule_(rule) {}

    Symbol operator()(Symbol value) {
        if (const auto found = known_.find(value); found != known_.end()) return found->second;
        const Symbol replacement = rule_(value);
        return known_.emplace(value, replacement ? replacement : rebuild(value)).first->second;
    }

private:
    Symbol rebuild(Symbol value) {
        GraphNode node = graph_.node(value);
        for (Symbol& operand : node.operands)
            if (operand) operand = (*this)(operand);
        if (node.operands == graph_.node(value).operands) return value;
        const auto [first, second, third] = node.operands;
        switch (node.kind) {
        case NodeKind::operation:
            return second ? graph_.apply(node.operation(), first, second) : graph_.apply(node.operation(), first);
        case NodeKind::function: return graph_.apply(graph_.function_of(node), first, second);
        case NodeKind::select: return graph_.select(first, second, third);
        case NodeKind::other_side: return graph_.other_side(first);
        default: return graph_.insert(node);
        }
    }

    Graph& graph_;
    const RewriteRule& rule_;
    std::map<Symbol, Symbol> known_;
};

} // namespace

Symbol rewrite(Graph& graph, Symbol value, const RewriteRule& rule) {
    return Rewriter(graph, rule)(value);
}

} // namespace ritz
