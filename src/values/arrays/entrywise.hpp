// Expressions of arrays that work entry by entry. `a = b + 2*c` is one pass over short blocks, with no temporary array.
#pragma once

#include "compile/overload.hpp"
#include "values/arrays/array_kinds.hpp"

namespace ritz {

/// Computes `count` adjacent entries from as many of each operand. The result may be one of the operands.
using EntryKernel = std::function<void(void* result, const void* const* operands, Integer count)>;

/// Applies `kernel` to the call's arguments, of which there are at most four: arrays, and numbers that stand for
/// each entry. The node's type is that of a plain array.
NodePtr make_entrywise(const Call& call, const ArrayKind& result, EntryKernel kernel, bool scales = false);
bool is_entrywise(const Node& node);
/// Whether it was made with `scales`: a real array times a number, whose operands a sum may take as its own.
bool is_multiple(const Node& node);

/// `a(I)`: the entries at these indices. A negative index selects nothing.
NodePtr make_selection(const Call& call);
bool is_selection(const Node& node);

/// `target = value`, or with a kernel `target = combine(target, values...)`. The value is a number or an array, of the
/// target's kind. Gives a bare node, as Overload::instantiate does.
std::unique_ptr<Node> make_array_assignment(const Call& call, const EntryKernel& combine);

} // namespace ritz
