// Compiles the declarations of variables and functions.
#pragma once

#include "compile/compiler.hpp"
#include "syntax/ast.hpp"

namespace ritz {

StatementPtr compile_declaration(Compiler& compiler, const ast::Declaration& declaration);

/// The function exists from now on: there is nothing to run.
void compile_function(Compiler& compiler, const ast::Function& syntax);

} // namespace ritz
