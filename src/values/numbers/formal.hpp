// Lists in square brackets are formal vectors and matrices: their algebra is done by the compiler, item by item.
#pragma once

#include "runtime/node.hpp"

namespace ritz {

/// `[a, b]'`, whose items are already conjugated.
struct RowList {
    using ScriptBase = List;
    static std::string script_name() { return "[...]'"; }
};

/// `P`, `N` and their kind: lists of three coordinates, which have the members `x`, `y` and `z`.
struct PointList {
    using ScriptBase = List;
    static std::string script_name() { return "R3"; }
};

inline bool is_row(const Node& node) {
    return node.type->is_a(type_of<RowList>());
}

} // namespace ritz
