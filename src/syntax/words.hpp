// The words that the grammar and the macro processor reserve.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>

namespace ritz::syntax {

inline constexpr auto keywords = std::to_array<std::string_view>(
    {"border", "break", "catch", "continue", "else", "fespace", "for", "func", "if", "load", "return", "try", "while"});

inline constexpr auto directives =
    std::to_array<std::string_view>({"include", "macro", "NewMacro", "EndMacro", "IFMACRO", "ELSEIFMACRO", "ENDIFMACRO",
                                     "Stringification", "FILE", "LINE"});

template <std::size_t Count>
bool is_among(std::string_view word, const std::array<std::string_view, Count>& words) {
    return std::find(words.begin(), words.end(), word) != words.end();
}

} // namespace ritz::syntax
