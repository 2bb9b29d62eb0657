// Built-ins that end with any number of expressions or lists of them, as in `savevtk("a.vtu", Th, [u, v], p)`.
#pragma once

#include "compile/compiler.hpp"

namespace ritz {

/// The components of each field, as real expressions of the current point.
struct FieldNodes {
    /// All components of all fields, in order.
    std::vector<NodePtr> components;
    /// The number of components of each field.
    std::vector<int> widths;
};

/// Stands for the fields among a form's parameters.
inline Parameter any_fields() {
    return {&type_of<Anything>(), Passing::rest};
}

/// Converts the call's arguments from `first` on.
FieldNodes compile_fields(const Call& call, std::size_t first);

/// The node of such a call. It has effects, and does not depend on the current point, as it chooses its own points.
NodePtr make_field_call(const Call& call, const Type& result, std::function<Value()> compute);

} // namespace ritz
