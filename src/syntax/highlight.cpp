#include "syntax/highlight.hpp"

#include "syntax/markdown.hpp"
#include "syntax/token.hpp"
#include "syntax/words.hpp"

namespace ritz {
namespace {

TokenClass class_of(const syntax::Token& token) {
    using enum syntax::TokenKind;
    switch (token.kind) {
    case name:
        if (syntax::is_among(token.text, syntax::keywords)) return TokenClass::keyword;
        return syntax::is_among(token.text, syntax::directives) ? TokenClass::directive : TokenClass::name;
    case number: return TokenClass::number;
    case string:
    case unclosed_string: return TokenClass::string;
    case line_comment:
    case block_comment:
    case unclosed_comment: return TokenClass::comment;
    case symbol: return TokenClass::symbol;
    default: return TokenClass::mistake;
    }
}

} // namespace

std::vector<ClassifiedToken> classify_tokens(std::string_view text, std::string_view file_name) {
    const std::string code = syntax::is_markdown(file_name) ? syntax::code_of_markdown(text) : std::string(text);
    std::vector<ClassifiedToken> classified;
    for (const syntax::Token& token : syntax::tokenize(code, 0))
        classified.push_back({class_of(token), token.location.begin, token.location.end});
    return classified;
}

std::vector<std::string_view> reserved_words() {
    std::vector<std::string_view> words(syntax::keywords.begin(), syntax::keywords.end());
    words.insert(words.end(), syntax::directives.begin(), syntax::directives.end());
    return words;
}

} // namespace ritz
