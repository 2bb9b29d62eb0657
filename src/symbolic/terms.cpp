#include "symbolic/terms.hpp"

#include "base/error.hpp"

#include <algorithm>

namespace ritz {
namespace {

[[noreturn]] void fail_non_linear() {
    throw Error("this form is not linear in its unknown and in its test function",
                "for a non-linear problem, give `solve` or `problem` the option `newton=true`");
}

class Splitter {
public:
    explicit Splitter(Graph& graph) : graph_(graph) {}

    const FormTerms& split(Symbol symbol) {
        if (const auto found = known_.find(symbol); found != known_.end()) return found->second;
        return known_.emplace(symbol, derive(symbol)).first->second;
    }

private:
    FormTerms derive(Symbol symbol) {
        if (graph_.is_zero(symbol)) return {};
        if (!graph_.has_argument(symbol)) return {{ArgumentPair{}, symbol}};
        const GraphNode node = graph_.node(symbol);
        const auto [first, second, third] = node.operands;
        if (node.kind == NodeKind::argument && !(first && graph_.has_argument(first))) {
            const bool test = node.role() == Role::test;
            return {{test ? ArgumentPair{{}, symbol} : ArgumentPair{symbol, {}}, graph_.constant(1)}};
        }
        if (node.kind == NodeKind::select && !graph_.has_argument(first))
            return merge(split(second), split(third),
                         [&, condition = first](Symbol a, Symbol b) { return graph_.select(condition, a, b); });
        if (node.kind != NodeKind::operation) fail_non_linear();
        const Operation operation = node.operation();
        const auto apply = [&](Symbol a, Symbol b) { return graph_.apply(operation, a, b); };
        if (operation == Operation::add || operation == Operation::subtract)
            return merge(split(first), split(second), apply);
        if (operation == Operation::negate)
            return merge(split(first), {}, [&](Symbol a, Symbol) { return graph_.negate(a); });
        // A divisor is not split: a zero would have no terms, and the quotient would vanish with them.
        if (operation == Operation::divide && !graph_.has_argument(second))
            return merge(split(first), {},
                         [&, divisor = second](Symbol a, Symbol) { return graph_.divide(a, divisor); });
        if (operation != Operation::multiply) fail_non_linear();
        FormTerms product;
        for (const auto& [left, a] : split(first))
            for (const auto& [right, b] : split(second)) {
                if ((left.trial && right.trial) || (left.test && right.test)) fail_non_linear();
                add_term(graph_, product, {std::max(left.trial, right.trial), std::max(left.test, right.test)},
                         apply(a, b));
            }
        return product;
    }

    FormTerms merge(const FormTerms& left, const FormTerms& right, const std::function<Symbol(Symbol, Symbol)>& join) {
        const auto coefficient = [&](const FormTerms& terms, ArgumentPair pair) {
            const auto found = terms.find(pair);
            return found == terms.end() ? graph_.constant(0) : found->second;
        };
        FormTerms merged;
        for (const auto& [pair, a] : left) add_term(graph_, merged, pair, join(a, coefficient(right, pair)));
        for (const auto& [pair, b] : right)
            if (!left.contains(pair)) add_term(graph_, merged, pair, join(graph_.constant(0), b));
        return merged;
    }

    Graph& graph_;
    std::map<Symbol, FormTerms> known_;
};

} // namespace

FormTerms split_into_terms(Graph& graph, Symbol integrand) {
    return Splitter(graph).split(integrand);
}

void add_term(Graph& graph, FormTerms& terms, ArgumentPair pair, Symbol coefficient) {
    if (graph.is_zero(coefficient)) return;
    const auto [term, is_new] = terms.emplace(pair, coefficient);
    if (!is_new) term->second = graph.add(term->second, coefficient);
}

} // namespace ritz
