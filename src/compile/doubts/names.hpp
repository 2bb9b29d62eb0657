// Warns where a name does not stand for what its author is likely to think.
#pragma once

#include "compile/compiler.hpp"
#include "compile/scopes.hpp"

namespace ritz {

/// Counts a use, and warns if the name stands for something that reads a variable which is hidden here.
void note_use(Compiler& compiler, const ast::Identifier& name, const Binding& binding);

/// Compiles a declarator with `declarer`, and starts the history of its names.
StatementPtr declare_with_history(Compiler& compiler, const Declarer& declarer, const ast::TypeName& type,
                                  const ast::Declarator& declarator);

/// `p[].max`, and `a[]` beside `b[]`, where the array holds all the components.
void doubt_component_array(Compiler& compiler, const ast::Expression& expression);

/// At the end of a script: a `problem` that is never solved, and whose unknown is read all the same.
void doubt_unsolved_problems(Compiler& compiler);

} // namespace ritz
