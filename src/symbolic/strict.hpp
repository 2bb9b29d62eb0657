// The arithmetic of a script's own expressions, which must give what its numbers give.
// Graph::apply takes 0*a for 0 and a + 0 for a, as derivatives and geometry need. That loses a NaN, and the sign of a
// zero, which chooses the side of a branch cut.
#pragma once

#include "symbolic/expression.hpp"

namespace ritz {

/// As IEEE 754 has it. Only beside a trial or a test function does a zero still drop out, with the term that it is in.
Symbol apply_strictly(Graph& graph, Operation operation, Symbol left, Symbol right);

/// Whether a factor of 0 shows that `symbol` is zero wherever it is a number.
bool vanishes(const Graph& graph, Symbol symbol);

} // namespace ritz
