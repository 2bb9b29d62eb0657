// Chooses among overloads, and explains why none fits.
#pragma once

#include "compile/catalogue.hpp"

namespace ritz {

/// The call through the cheapest overload that accepts it, or null.
NodePtr resolve_call(const OverloadSet& overloads, const Call& call);

/// The node for a call whose arguments have the overload's types. Null if a special form declines.
NodePtr instantiate(const Overload& overload, const Call& call);

[[noreturn]] void report_mismatch(std::string_view name, const OverloadSet& overloads, const Call& call);
[[noreturn]] void report_unconvertible(const Compiler& compiler, const Node& node, const Type& type);
[[noreturn]] void report_bad_option(const NamedArgument& option, const OptionList& allowed, std::string_view owner);

std::string list_signatures(const OverloadSet& overloads);

/// Whether `node` is a use of the library's operator `name` on numbers, with two operands.
bool is_operation(const Compiler& compiler, const Node& node, std::string_view name);

/// `=`, `+=`, `++`, and setters such as `.diag=`.
bool is_assignment(std::string_view name);

} // namespace ritz
