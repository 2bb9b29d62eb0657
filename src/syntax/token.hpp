// The tokens that pass from the lexer through the macros to the parser.
#pragma once

#include "base/source.hpp"

#include <string_view>
#include <vector>

namespace ritz::syntax {

enum class TokenKind {
    name,
    number,
    string,
    symbol,
    line_comment,
    block_comment,
    /// Has no text: an empty argument of a macro, or white space that `Stringification` must keep.
    blank,
    end,

    // Mistakes.
    number_with_letters,
    unclosed_string,
    unclosed_comment,
    foreign,
    /// Stands where a mistake has been reported already.
    reported,

    // Told apart by their neighbours, just before the parser.
    keyword,
    /// The name that starts a declaration.
    type_name,
    /// The `[` of `real[int]`.
    type_bracket,
    /// Where parsing goes on after a mistake.
    resume,
};

struct Token {
    TokenKind kind = TokenKind::end;
    std::string_view text;
    /// The white space before it.
    std::string_view space;
    Location location;
    /// Made by `#`, whose chain goes on if the token is joined again as a macro's argument.
    bool joined = false;

    bool is(std::string_view spelling) const { return text == spelling; }
    bool opens() const { return is("(") || is("[") || is("{"); }
    bool closes() const { return is(")") || is("]") || is("}"); }
    bool starts_line() const { return space.find('\n') != std::string_view::npos; }
    bool is_comment() const { return kind == TokenKind::line_comment || kind == TokenKind::block_comment; }
};

using Tokens = std::vector<Token>;

/// The tokens point into `text`. Defined in grammar/lexer.l.
Tokens tokenize(std::string_view text, std::int32_t file);

} // namespace ritz::syntax
