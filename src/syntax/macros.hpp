// Macros: how they are defined, where they are known, and what a use of one becomes.
#pragma once

#include "base/diagnostic.hpp"
#include "syntax/token_stack.hpp"

#include <unordered_map>

namespace ritz::syntax {

struct Macro {
    Token name;
    std::vector<std::string_view> parameters;
    Tokens body;
    bool from_earlier_text = false;
    /// It is the library's, and a script may use its name for something else.
    bool gives_way = false;
    TextHold texts;
};

/// The tokens' text without any space, which is how `IFMACRO` compares values.
std::string spell(const Tokens& tokens);

class Macros {
public:
    Macros(TokenStack& input, Sources& sources, std::vector<Diagnostic>& diagnostics)
        : input_(input), sources_(sources), diagnostics_(diagnostics) {}

    const Macro* find(std::string_view name) const;
    /// The body of the macro without parameters that has this name, or else the name. In `a#b#c`, `ab` is replaced so.
    std::string replaced(std::string name) const;
    Macro from_command_line(const std::string& name, const std::string& body);
    /// Reads what follows `macro` or `NewMacro`.
    Macro read_definition(const Token& directive);
    void define(Macro macro);
    void forget(std::string_view name) { macros_.erase(name); }
    /// Reads the arguments that follow `name` and puts the body in their place. False after a mistake.
    bool expand(const Macro& macro, const Token& name);

    /// A macro is known to the end of the block that defines it.
    void open_block() { blocks_.emplace_back(); }
    void close_block();
    /// Closes every block, and lets the macros that are left be defined again.
    void start_text();

private:
    void read_parameters(Macro& macro);
    void read_body(Macro& macro, const Token& directive);
    /// A macro whose `//` was forgotten runs on to the next comment, and what it takes in is never declared.
    void warn_if_overrun(const Macro& macro);
    /// Returns the closing parenthesis.
    Token read_arguments(const Token& name, std::vector<Tokens>& arguments);
    Tokens substitute(const Macro& macro, const std::vector<Tokens>& arguments, const Token& name, Location use);

    TokenStack& input_;
    Sources& sources_;
    std::vector<Diagnostic>& diagnostics_;
    std::unordered_map<std::string_view, Macro> macros_;
    /// The names defined in each open block.
    std::vector<std::vector<std::string>> blocks_{1};
};

} // namespace ritz::syntax
