// From a script's text to its syntax tree.
#pragma once

#include "base/diagnostic.hpp"
#include "syntax/ast.hpp"

#include <string>
#include <utility>
#include <vector>

namespace ritz {

struct ParseOptions {
    /// The names that start a declaration, besides `func`, `fespace` and the script's own spaces. One that the
    /// script declares as a variable is a plain name within that scope.
    std::vector<std::string> type_names;
    /// Searched by `include`, after the working folder and the including file's.
    std::vector<std::string> include_folders;
    /// Macros from the command line: names and bodies.
    std::vector<std::pair<std::string, std::string>> definitions;
};

/// Parses a file of `sources`, adding to them what it includes and expands. After a syntax error it goes on from the
/// next statement, so the tree is whole only if no error was added to `diagnostics`.
ast::Block parse(std::int32_t file, Sources& sources, const ParseOptions& options,
                 std::vector<Diagnostic>& diagnostics);

} // namespace ritz
