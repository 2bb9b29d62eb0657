// Recognises, in a statement that cannot be parsed, what its author has brought from C, MATLAB or Python.
#pragma once

#include "syntax/mistakes.hpp"

namespace ritz::syntax {

/// For the input's current token, which is a mistake.
std::optional<Diagnostic> foreign_habit(const ParserInput& input, const Expectation& expected, const Sources& sources);

/// How the statement that is being read is written, as the help of a message that has no better. May be empty.
std::string usual_form(const ParserInput& input);

} // namespace ritz::syntax
