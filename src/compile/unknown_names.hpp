// The messages for a name or a type that does not exist, with what was probably meant.
#pragma once

#include "compile/compiler.hpp"

namespace ritz {

/// The name's later uses in the same block get no message of their own.
[[noreturn]] void report_undeclared(const Compiler& compiler, const ast::Identifier& name);

/// `spelling` is the whole type, such as "real[real]".
[[noreturn]] void report_unknown_type(const Compiler& compiler, const ast::TypeName& name, const std::string& spelling);

} // namespace ritz
