// Explains, in the user's terms, why the parser cannot take a token.
#pragma once

#include "syntax/parser_input.hpp"

namespace ritz::syntax {

/// What could have stood in the token's place.
struct Expectation {
    /// As grammar/parser.y names them: `;`, `name`, `literal` ...
    std::vector<std::string_view> tokens;

    bool has(std::string_view token) const;
};

/// Adds a diagnostic for the input's current token, and moves the input to where parsing can go on.
void report_mistake(ParserInput& input, const Expectation& expected, const Sources& sources,
                    std::vector<Diagnostic>& diagnostics);

} // namespace ritz::syntax
