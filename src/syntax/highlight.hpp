// Sorts the pieces of a script into the classes that an editor colours.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

namespace ritz {

enum class TokenClass { name, keyword, directive, number, string, comment, symbol, mistake };

struct ClassifiedToken {
    TokenClass token_class = TokenClass::name;
    std::size_t begin = 0;
    std::size_t end = 0;
};

/// In order, leaving out white space, and the prose of a Markdown file. Any text is accepted. Types and built-ins
/// are names: only the compiler knows them.
std::vector<ClassifiedToken> classify_tokens(std::string_view text, std::string_view file_name = {});

/// The keywords and directives.
std::vector<std::string_view> reserved_words();

} // namespace ritz
