// Replaces parts of an expression, and simplifies what is built on them.
#pragma once

#include "symbolic/expression.hpp"

namespace ritz {

/// Gives what stands for a symbol, or no symbol to have that one rebuilt from its operands.
using RewriteRule = std::function<Symbol(Symbol symbol)>;

/// The rule is asked once for each node that is reached, from `value` down.
Symbol rewrite(Graph& graph, Symbol value, const RewriteRule& rule);

} // namespace ritz
