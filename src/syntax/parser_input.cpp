#include "syntax/parser_input.hpp"

#include "syntax/limits.hpp"
#include "syntax/words.hpp"

#include <utility>

namespace ritz::syntax {

const Token& ParserInput::peek(std::size_t distance) {
    while (ahead_.size() <= distance) ahead_.push_back(tokens_.next());
    return ahead_[distance];
}

Token ParserInput::take() {
    const Token token = peek(0);
    ahead_.pop_front();
    return token;
}

const Token& ParserInput::next() {
    // Only now is it known that the parser accepted the current token.
    track_brackets(current_);
    track_statement(current_);
    before_previous_ = std::exchange(previous_, current_);
    current_ = take();
    if (current_.kind == TokenKind::name)
        current_.kind = role_of_name(current_);
    else if (current_.is("[") && is_type_index(0))
        current_.kind = TokenKind::type_bracket;
    return current_;
}

void ParserInput::track_brackets(const Token& token) {
    if (token.opens()) {
        if (brackets_.size() == max_open_brackets)
            throw FatalMistake{
                {token.location, fmt::format("brackets are nested more than {} deep, the limit", max_open_brackets)}};
        brackets_.push_back({token, token.is("(") && (previous_.is("for") || before_previous_.is("border"))});
        if (token.is("{")) scopes_.push_back(std::exchange(parameters_, {}));
    } else if (token.closes() && !brackets_.empty()) {
        if (brackets_.back().token.is("{")) scopes_.pop_back();
        brackets_.pop_back();
    } else if (token.is(";")) {
        parameters_.clear();
    }
}

void ParserInput::track_statement(const Token& token) {
    constexpr auto with_header = std::to_array<std::string_view>({"if", "while", "for", "border"});
    constexpr auto boundaries = std::to_array<std::string_view>({"", ";", "{", "}", "else"});
    const bool ends_header = token.closes() && !statement_.empty() && is_among(statement_.front().text, with_header);
    if (!in_parentheses() && (ends_header || is_among(token.text, boundaries)))
        statement_.clear();
    else
        statement_.push_back(token);
}

bool ParserInput::on_later_line(const Token& first, const Token& second) const {
    const Location from = first.location;
    const Location to = second.location;
    const auto spans_lines = [&](Location a, Location b) {
        return a.file != b.file ||
               (a.end <= b.begin && sources_.text({a.file, a.end, b.begin}).find('\n') != std::string_view::npos);
    };
    return from.expansion == to.expansion ? spans_lines(from, to)
                                          : spans_lines(sources_.outermost(from), sources_.outermost(to));
}

bool ParserInput::is_type(std::string_view name) const {
    for (auto scope = scopes_.rbegin(); scope != scopes_.rend(); ++scope)
        if (const auto found = scope->find(name); found != scope->end()) return found->second;
    return false;
}

bool ParserInput::is_undeclared(std::string_view name) const {
    return is_built_in_ && !is_built_in_(name) &&
           std::ranges::none_of(scopes_, [&](const TypeScope& scope) { return scope.contains(name); });
}

bool ParserInput::at_statement_start() const {
    if (in_parentheses()) return previous_.is("(") && before_previous_.is("for");
    return previous_.text.empty() || previous_.is(";") || previous_.is("{") || previous_.is("}") || previous_.is(")") ||
           previous_.is("else") || before_previous_.is("load");
}

TokenKind ParserInput::role_of_name(const Token& name) {
    if (previous_.is(".")) return TokenKind::name;
    if (is_among(name.text, keywords)) {
        const bool names_argument = (previous_.is("(") || previous_.is(",")) && peek(0).is("=");
        return names_argument ? TokenKind::name : TokenKind::keyword;
    }
    if (!at_statement_start()) return TokenKind::name;
    const Token& after = peek(0);
    if (name.is("end") && brackets_.empty() && (after.is(";") || after.kind == TokenKind::end)) return TokenKind::end;
    const bool before_name = after.kind == TokenKind::name;
    if (is_type(name.text))
        return before_name || after.is("[") || after.is("<") ? TokenKind::type_name : TokenKind::name;
    // The compiler reports an unknown type, since it knows of plugins that could not be loaded.
    const bool declares = (before_name && !on_later_line(name, after)) || (after.is("[") && is_type_index(1));
    return declares ? TokenKind::type_name : TokenKind::name;
}

bool ParserInput::is_type_index(std::size_t distance) {
    constexpr auto index_types = std::to_array<std::string_view>({"int", "string", "real", "complex", "bool"});
    return is_among(peek(distance).text, index_types) && (peek(distance + 1).is("]") || peek(distance + 1).is(","));
}

void ParserInput::forget_parentheses() {
    while (in_parentheses()) brackets_.pop_back();
}

void ParserInput::resume_at_current() {
    if (current_.kind == TokenKind::keyword || current_.kind == TokenKind::type_name) current_.kind = TokenKind::name;
    ahead_.push_front(current_);
    forget_parentheses();
    ahead_.push_front({TokenKind::resume, {}, {}, previous_.location});
    current_ = {};
}

void ParserInput::skip_statement() {
    // Until its line ends, a `;` may still be within the parentheses.
    bool enclosed = in_parentheses();
    forget_parentheses();
    int open_blocks = 0;
    for (Token token = current_;; token = take()) {
        if (token.kind == TokenKind::end || (token.is("}") && open_blocks == 0 && !brackets_.empty())) {
            current_ = token;
            break;
        }
        if (token.is("{")) ++open_blocks;
        if (token.is("}") && open_blocks > 0) --open_blocks;
        if (token.is("for")) enclosed = true;
        if (token.is("{") || on_later_line(token, peek(0))) enclosed = false;
        const bool ends = open_blocks == 0 && (token.is("}") || (token.is(";") && !enclosed));
        if (ends && !peek(0).is("else") && !peek(0).is("catch")) {
            current_ = take();
            break;
        }
    }
    resume_at_current();
}

} // namespace ritz::syntax
