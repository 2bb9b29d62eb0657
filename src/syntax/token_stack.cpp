#include "syntax/token_stack.hpp"

#include "syntax/limits.hpp"
#include "syntax/markdown.hpp"

namespace ritz::syntax {

void TokenStack::clear() {
    frames_.clear();
    expanded_tokens_ = 0;
}

void TokenStack::push_file(std::int32_t file) {
    const SourceFile& source = sources_.file(file);
    std::string_view code = source.text;
    if (is_markdown(source.name)) code = sources_.add_text(code_of_markdown(code));
    frames_.push_back({tokenize(code, file), macro_depth(), include_depth() + 1, true});
}

void TokenStack::push_expansion(Tokens tokens, int macro_depth) {
    frames_.push_back({std::move(tokens), macro_depth, include_depth()});
}

Token TokenStack::take_unjoined() {
    while (!frames_.empty() && frames_.back().exhausted()) frames_.pop_back();
    if (frames_.empty()) return {};
    Frame& frame = frames_.back();
    return frame.tokens[frame.next++];
}

Token TokenStack::take() {
    Token token = take_unjoined();
    while (token.is_comment()) token = take_unjoined();
    return token.kind == TokenKind::end || frames_.back().is_file ? token : join(token);
}

Token TokenStack::take_visible() {
    Token token = take();
    while (token.kind == TokenKind::blank) token = take();
    return token;
}

bool TokenStack::take_if(std::string_view symbol) {
    if (ahead().empty() || !ahead().front().is(symbol) || ahead().front().starts_line()) return false;
    ++frames_.back().next;
    return true;
}

std::span<const Token> TokenStack::ahead() const {
    if (frames_.empty()) return {};
    return std::span(frames_.back().tokens).subspan(frames_.back().next);
}

bool TokenStack::at_end_of_file() const {
    return frames_.empty() || (frames_.back().is_file && frames_.back().exhausted());
}

Token TokenStack::join(Token left) {
    Frame& frame = frames_.back();
    if (frame.exhausted() || !frame.tokens[frame.next].is("#")) return left;
    const std::size_t first = frame.next;
    std::string text(left.text);
    while (!frame.exhausted() && frame.tokens[frame.next].is("#")) {
        if (frame.next != first || left.joined) text = replace_(std::move(text));
        count_expanded(0, text.size(), left.location);
        // C's `##` is the same.
        while (!frame.exhausted() && frame.tokens[frame.next].is("#")) ++frame.next;
        if (frame.exhausted() || frame.tokens[frame.next].is_comment()) break;
        const Token& right = frame.tokens[frame.next++];
        text += right.text;
        if (right.location.expansion == left.location.expansion)
            left.location = sources_.join(left.location, right.location);
    }

    // The joined text need not be one token: `a#.x` is three.
    Tokens pieces = tokenize(keep(std::move(text), left.location), left.location.file);
    if (pieces.empty()) return left;
    for (Token& piece : pieces) piece.location = left.location;
    pieces.front().space = left.space;
    pieces.back().joined = true;
    const Token joined = pieces.front();
    if (pieces.size() > 1) push_expansion({pieces.begin() + 1, pieces.end()}, frame.macro_depth);
    return joined;
}

void TokenStack::count_expanded(std::size_t tokens, std::size_t bytes, Location cause) {
    constexpr std::size_t bytes_per_token = 32;
    expanded_tokens_ += tokens + bytes / bytes_per_token;
    if (expanded_tokens_ <= max_expanded_tokens) return;
    const Location use = sources_.outermost(cause);
    throw FatalMistake{
        {use,
         fmt::format("with this, macros and includes expand to more than {} tokens, the limit", max_expanded_tokens),
         "look for a macro that uses itself, or write a loop or a function instead"}};
}

std::string_view TokenStack::keep(std::string text, Location cause) {
    count_expanded(1, text.size(), cause);
    return sources_.add_text(std::move(text));
}

} // namespace ritz::syntax
