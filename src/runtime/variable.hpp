// A script's variables. Each has one fixed place in memory, which the nodes that use it point to; a function that is
// entered again puts its variables aside meanwhile.
#pragma once

#include "runtime/node.hpp"

namespace ritz {

struct Variable {
    /// A reference to a number holds a pointer to it. One to an object shares its handle, like any variable.
    Variable(std::string variable_name, const Type& variable_type, bool is_reference = false);

    /// Lets go of an object.
    void release() {
        if (auto* handle = std::get_if<Handle>(&value)) handle->reset();
    }

    std::string name;
    const Type* type;
    /// Always holds the same alternative, so pointers into it stay valid.
    Value value;
};

using VariablePtr = std::shared_ptr<Variable>;

NodePtr make_use(const VariablePtr& variable, Location location);

/// Gives a variable its first value: for an object, the very one that `value` gives.
NodePtr make_initialization(const VariablePtr& variable, NodePtr value, Location location);

/// Zero, or a new empty object.
NodePtr make_default(const Type& type, Location location);

/// The variable that `node` is a use of, or null.
const Variable* variable_of(const Node& node);

} // namespace ritz
