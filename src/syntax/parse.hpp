// From a script's text to its syntax tree.
#pragma once

#include "base/diagnostic.hpp"
#include "syntax/ast.hpp"

#include <functional>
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
    /// Optional: tells the use of a macro that is missing from a call without its `;`.
    std::function<bool(std::string_view name)> is_built_in;
    /// Paths and texts. `include` takes the text in place of what that file holds, or will hold once it is saved.
    std::vector<std::pair<std::string, std::string>> unsaved_files;
    /// Empty for the process's own.
    std::string working_folder;
    /// That of Ritz's own include files. Their macros give way to a script's names, so new ones break no script.
    std::string library_folder;
};

/// Reads one text after another. The top-level macros and spaces of each are known in the next, which may define a
/// macro again.
class ScriptParser {
public:
    ScriptParser(Sources& sources, ParseOptions options);
    ScriptParser(const ScriptParser&) = delete;
    ScriptParser& operator=(const ScriptParser&) = delete;
    ~ScriptParser();

    /// Parses a file of the sources, adding to them what it includes and expands. After a syntax error it goes on
    /// from the next statement, so the tree is whole only if no error was added to `diagnostics`.
    ast::Block parse(std::int32_t file, std::vector<Diagnostic>& diagnostics);

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// Whether the text ends inside a bracket, a comment, a macro's definition, an `IFMACRO` or a form, after an operator,
/// or before the body of a loop or its kind: a prompt then reads on.
bool is_unfinished(std::string_view text);

} // namespace ritz
