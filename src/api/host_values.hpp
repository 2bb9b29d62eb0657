// Copies the language's values into those of the public header, and back.
#pragma once

#include "api/ritz.hpp"
#include "compile/compiler.hpp"
#include "mesh/core/mesh.hpp"

namespace ritz {

/// Null unless values of the type of this name can be copied.
const Type* exchanged_type_named(const std::string& name);

/// Converts to the nearest type whose values can be copied, or throws a ScriptError.
NodePtr convert_for_host(Compiler& compiler, const NodePtr& node);
/// Evaluates a node of such a type.
HostValue to_host(const Node& node);
MeshArrays arrays_of(const MeshData& data);

/// The type in which to hand `value` to a target of the type `target`, which is null for a new variable.
const Type& type_to_hold(const HostValue& value, const Type* target);
/// Throws an Error if the value is of another kind than `type`, would be rounded, or disagrees with itself.
Value to_script(const HostValue& value, const Type& type);

/// Empty unless it is an array or a dense matrix.
std::vector<Integer> shape_of(const HostValue& value);

} // namespace ritz
