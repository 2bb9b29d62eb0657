// Finds what a script declares. It reads tokens, not the syntax tree, which lacks every statement and every block
// that is still being typed.
#pragma once

#include "syntax/token.hpp"

#include <string>

namespace ritz::analysis {

enum class NameKind { variable, parameter, function, macro, space, form, border, type, keyword, member, option };

/// A name of the script's own.
struct DeclaredName {
    std::string name;
    NameKind kind = NameKind::variable;
    /// As in "real[int]", "Vh" or "varf"; empty for a function, a macro or a border.
    std::string type;
    /// The declaration, without a function's body, and shortened.
    std::string signature;
    Location place;
    /// The first and the last token of the declaration.
    Location first, last;
    /// The last token that can use the name. Not known if that is the script's end.
    Location scope_end;
    /// The function that it is declared in, if any.
    std::string container;
};

struct MacroDefinition {
    /// How many tokens come before it.
    std::size_t position = 0;
    syntax::Token name;
    std::vector<std::string_view> parameters;
    syntax::Tokens body;
};

/// A script after its includes and macros.
struct ExpandedScript {
    syntax::Tokens tokens;
    std::vector<MacroDefinition> macros;
};

/// In their order. Any tokens are accepted.
std::vector<DeclaredName> find_declarations(const ExpandedScript& script);

} // namespace ritz::analysis
