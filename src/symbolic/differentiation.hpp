// The chain rule on a graph. One code gives derivatives in space, along reference axes, by unknowns and by parameters.
#pragma once

#include "symbolic/expression.hpp"

#include <map>

namespace ritz {

class Differentiator {
public:
    /// Gives the derivative of a node that is no constant, operation, function or selection.
    using LeafRule = std::function<Symbol(const GraphNode& leaf, Differentiator& derivative)>;

    Differentiator(Graph& graph, LeafRule rule) : graph_(graph), rule_(std::move(rule)) {}

    Symbol operator()(Symbol value);
    /// The part of the derivative of an `at` node that comes from the motion of its position.
    Symbol through_position(const GraphNode& at);
    /// The rule for a derivative by something else than the point: it passes through `other_side`, `at` and `convect`,
    /// and other leaves give 0. No symbol if the paths of `convect` would move.
    Symbol at_fixed_point(const GraphNode& leaf);

private:
    Symbol derive(Symbol value);

    Graph& graph_;
    LeafRule rule_;
    std::map<Symbol, Symbol> known_;
};

} // namespace ritz
