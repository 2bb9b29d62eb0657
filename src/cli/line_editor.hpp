// What the prompt needs of its module, which holds GNU Readline.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace ritz {

/// The names that start with a prefix.
using Completer = std::function<std::vector<std::string>(const std::string& prefix)>;

struct LineEditor {
    /// None at the end of the input. Ctrl-C clears the line, and sets `cancelled`.
    std::optional<std::string> (*read_line)(const char* prompt, const Completer& complete, bool& cancelled);
    /// Reads the history from a file, and writes it back.
    void (*load_history)(const std::string& path);
    void (*save_history)(const std::string& path);
};

} // namespace ritz
