// Warns of what is legal, and has FreeFEM's meaning, but is nearly always a slip.
#pragma once

#include "runtime/node.hpp"
#include "runtime/session.hpp"
#include "syntax/ast.hpp"

namespace ritz {

/// `1/2`, `1/n` and `0 < x < 1`. `result` is what the operation has been compiled to.
void doubt_operation(Session& session, const ast::Binary& operation, const Node& result);

/// `if (a = 1)` and `if (a);`
void doubt_branch(Session& session, const ast::If& branch);

/// `for (...);` before what was meant as its body.
void doubt_loop(Session& session, Location loop, const ast::Statement& body);

/// A whole statement such as `a == 1;`, or the rest of a sum after a `;` too many.
void doubt_statement(Session& session, const ast::Expression& expression);

} // namespace ritz
