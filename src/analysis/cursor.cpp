#include "analysis/cursor.hpp"

#include "syntax/markdown.hpp"
#include "syntax/words.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace ritz::analysis {
namespace {

using syntax::Token;
using syntax::TokenKind;

bool is_plain_name(const Token& token) {
    return token.kind == TokenKind::name && !syntax::is_among(token.text, syntax::keywords) &&
           !syntax::is_among(token.text, syntax::directives);
}

bool is_boundary(const Token& token) {
    return token.is(";") || token.is("{") || token.is("}") || token.is("EndMacro") ||
           token.kind == TokenKind::line_comment;
}

/// A cursor at its end is still inside a literal that the next letter would join.
bool holds(const Token& literal, std::size_t offset) {
    const bool is_closed = literal.kind == TokenKind::string || literal.kind == TokenKind::block_comment;
    return literal.location.begin < offset && offset < literal.location.end + (is_closed ? 0 : 1);
}

} // namespace

CursorContext::CursorContext(std::string_view text, std::string_view file_name) : text_(text) {
    const std::string code = syntax::is_markdown(file_name) ? syntax::code_of_markdown(text) : std::string(text);
    bool in_macro = false;
    for (Token token : syntax::tokenize(code, 0)) {
        token.text = text.substr(token.location.begin, token.text.size());
        token.space = {};
        if (token.kind != TokenKind::name && token.kind != TokenKind::symbol) literals_.push_back(token);
        const bool ends_macro = in_macro && token.kind == TokenKind::line_comment;
        if (ends_macro || !token.is_comment()) tokens_.push_back(token);
        in_macro = !ends_macro && (in_macro || token.is("macro"));
    }
}

std::size_t CursorContext::count_before(std::size_t offset) const {
    return std::ranges::upper_bound(tokens_, offset, {}, [](const Token& token) { return token.location.end; }) -
           tokens_.begin();
}

std::optional<WordAtCursor> CursorContext::word_at(std::size_t offset) const {
    if (std::ranges::any_of(literals_, [&](const Token& literal) { return holds(literal, offset); })) return {};
    const auto is_touched = [&](std::size_t position) {
        return position < tokens_.size() && tokens_[position].kind == TokenKind::name &&
               tokens_[position].location.begin <= offset && offset <= tokens_[position].location.end;
    };
    std::size_t position = count_before(offset);
    if (position > 0 && is_touched(position - 1)) --position;
    WordAtCursor word{.begin = offset};
    if (is_touched(position)) {
        word = {std::string(tokens_[position].text), tokens_[position].location.begin};
        word.is_assigned = position + 1 < tokens_.size() && tokens_[position + 1].is("=");
    }
    if (position == 0) return word;
    word.is_member = tokens_[position - 1].is(".");
    if (!tokens_[position - 1].is("(") && !tokens_[position - 1].is(",")) return word;
    const std::size_t opener = opener_of(position);
    word.starts_argument = opener > 0 && tokens_[opener].is("(") && is_plain_name(tokens_[opener - 1]);
    return word;
}

std::size_t CursorContext::opener_of(std::size_t closer) const {
    int open = 1;
    for (std::size_t position = closer; position-- > 0;) {
        const Token& token = tokens_[position];
        // Only the header of a loop or of a border holds a `;`.
        if (is_boundary(token) && (!token.is(";") || closer == tokens_.size() || !tokens_[closer].is(")"))) break;
        open += token.closes() ? 1 : token.opens() ? -1 : 0;
        if (open == 0) return position;
    }
    return 0;
}

std::optional<OpenCall> CursorContext::call_at(std::size_t offset) const {
    OpenCall call;
    bool is_own_argument = true, is_named = false;
    int open = 0;
    for (std::size_t position = count_before(offset); position-- > 0 && !is_boundary(tokens_[position]);) {
        const Token& token = tokens_[position];
        open += token.closes() ? 1 : token.opens() ? -1 : 0;
        if (open == 0 && token.is("=")) is_named = true;
        if (open > 0 || (open == 0 && !token.is(","))) continue;
        if (is_own_argument)
            call.in_option = is_named;
        else if (!is_named)
            ++call.argument;
        is_own_argument = is_named = false;
        if (open == 0) continue;
        if (token.is("(") && position > 0 && is_plain_name(tokens_[position - 1])) {
            call.name_begin = tokens_[position - 1].location.begin;
            return call;
        }
        // That was a list or a group, within the cursor's argument.
        call = {};
        is_own_argument = true;
        open = 0;
    }
    return {};
}

bool CursorContext::ends_statement_or_header(std::size_t position) const {
    constexpr auto with_header = std::to_array<std::string_view>({"if", "while", "for", "IFMACRO", "ELSEIFMACRO"});
    constexpr auto words = std::to_array<std::string_view>({"else", "ELSEIFMACRO", "ENDIFMACRO"});
    const Token& token = tokens_[position];
    if (is_boundary(token) || syntax::is_among(token.text, words)) return true;
    if (position > 0 && (tokens_[position - 1].is("include") || tokens_[position - 1].is("load"))) return true;
    const std::size_t opener = token.closes() ? opener_of(position) : 0;
    return opener > 0 && syntax::is_among(tokens_[opener - 1].text, with_header);
}

std::size_t CursorContext::start_of_object(std::size_t dot) const {
    std::size_t start = dot;
    while (start > 0 && !ends_statement_or_header(start - 1)) {
        const Token& token = tokens_[start - 1];
        if (token.closes()) {
            start = opener_of(start - 1);
        } else if (token.is("'")) {
            --start;
        } else if (is_plain_name(token) && start > 1 && tokens_[start - 2].is(".")) {
            start -= 2;
        } else {
            return is_plain_name(token) || token.kind == TokenKind::string ? start - 1 : start;
        }
    }
    return start;
}

std::string CursorContext::with_object_passed_to(std::string_view function, const WordAtCursor& member) const {
    const std::size_t dot = count_before(member.begin) - 1;
    const std::size_t object = start_of_object(dot);
    std::size_t statement = object;
    while (statement > 0 && !ends_statement_or_header(statement - 1)) --statement;

    std::vector<std::string_view> closers;
    int semicolons = 0;
    for (std::size_t position = 0; position < statement; ++position) {
        const Token& token = tokens_[position];
        semicolons = token.is("for") ? 0 : semicolons + (token.is(";") ? 1 : 0);
        if (token.closes() && !closers.empty()) closers.pop_back();
        const bool is_attempt = position > 0 && tokens_[position - 1].is("try");
        if (token.opens()) closers.emplace_back(!token.is("{") ? "" : is_attempt ? "} catch (...) {}" : "}");
    }
    // In `for (int i = 0; i < a.n`, the call takes the place of the loop's body.
    const bool in_header = !closers.empty() && closers.back().empty();
    const char* rest_of_header = !in_header || semicolons > 2 ? "" : semicolons == 1 ? ";)" : ")";
    const std::size_t begin = tokens_[object].location.begin;
    std::string script = fmt::format("{}{}{}({});", text_.substr(0, tokens_[statement].location.begin), rest_of_header,
                                     function, text_.substr(begin, tokens_[dot].location.begin - begin));
    for (auto closer = closers.rbegin(); closer != closers.rend(); ++closer) script += *closer;
    // The parser looks ahead, and must be done with the call before it finds that an `IFMACRO` has no end.
    return script + ";;;";
}

} // namespace ritz::analysis
