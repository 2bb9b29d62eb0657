// Messages about a script, and the form in which users read them.
#pragma once

#include "base/error.hpp"
#include "base/source.hpp"

#include <string>
#include <vector>

namespace ritz {

enum class Severity { error, warning };

/// A second place that explains a diagnostic: a declaration, a caller.
struct Note {
    Location location;
    std::string message;
};

struct Diagnostic {
    Location location;
    std::string message;
    std::string help;
    std::vector<Note> notes;
    Severity severity = Severity::error;
    ErrorKind kind = ErrorKind::compile;
};

/// "file:line:column: error: message", the source line with the place underlined, the macros that it came
/// through, the notes and the help.
std::string render(const Diagnostic& diagnostic, const Sources& sources);

/// The candidate that `name` is most likely a misspelling of, or an empty string.
std::string nearest_name(std::string_view name, const std::vector<std::string>& candidates);

} // namespace ritz
