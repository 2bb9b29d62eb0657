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

/// The message for a comma that stands between two digits, if it does.
std::optional<Diagnostic> decimal_comma(Location comma, const Sources& sources);

/// Adds a diagnostic for the input's current token, and moves the input to where parsing can go on.
void report_mistake(ParserInput& input, const Expectation& expected, const Sources& sources,
                    std::vector<Diagnostic>& diagnostics);

} // namespace ritz::syntax
