// The entry to the parser that bison makes from grammar/parser.y.
#pragma once

#include "syntax/parser_input.hpp"

namespace ritz::syntax {

/// Adds each top-level statement to `script` as it is read, so that a fatal mistake leaves those before it.
void parse_statements(ParserInput& input, const Sources& sources, std::vector<Diagnostic>& diagnostics,
                      ast::Block& script);

} // namespace ritz::syntax
