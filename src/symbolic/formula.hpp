// Arithmetic on symbols with the usual operators, so that formulas read as they do on paper.
#pragma once

#include "symbolic/expression.hpp"

namespace ritz {

struct Formula {
    Graph* graph = nullptr;
    Symbol symbol;

    operator Symbol() const { return symbol; }
    Formula with(Symbol other) const { return {graph, other}; }
    Formula number(double value) const { return with(graph->constant(value)); }
    Formula apply(Operation operation) const { return with(graph->apply(operation, symbol)); }
    Formula apply(Operation operation, Symbol right) const { return with(graph->apply(operation, symbol, right)); }
    /// With this one as the condition.
    Formula select(Symbol if_true, Symbol if_false) const { return with(graph->select(symbol, if_true, if_false)); }

    Formula operator-() const { return apply(Operation::negate); }
    Formula operator+(Symbol right) const { return apply(Operation::add, right); }
    Formula operator-(Symbol right) const { return apply(Operation::subtract, right); }
    Formula operator*(Symbol right) const { return apply(Operation::multiply, right); }
    Formula operator/(Symbol right) const { return apply(Operation::divide, right); }

    friend Formula operator+(double left, Formula right) { return right.number(left) + right; }
    friend Formula operator-(double left, Formula right) { return right.number(left) - right; }
    friend Formula operator*(double left, Formula right) { return right.number(left) * right; }
    friend Formula operator/(double left, Formula right) { return right.number(left) / right; }
};

} // namespace ritz
