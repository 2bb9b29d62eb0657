// The files and macro bodies that are being read, innermost on top. `#` is applied here.
#pragma once

#include "syntax/token.hpp"

#include <functional>
#include <span>
#include <string>

namespace ritz::syntax {

class TokenStack {
public:
    /// Gives the text that a name stands for in the middle of a chain of `#`.
    using Replacer = std::function<std::string(std::string name)>;

    TokenStack(Sources& sources, Replacer replace) : sources_(sources), replace_(std::move(replace)) {}

    void clear();
    void push_file(std::int32_t file);
    /// `macro_depth` counts the macros that `tokens` came through.
    void push_expansion(Tokens tokens, int macro_depth);

    /// The next token as it was written. A macro's body is read so, since its `#` must wait for its arguments.
    Token take_unjoined();
    /// The next token but comments, joined to those that follow it with `#`.
    Token take();
    /// The same, without blanks.
    Token take_visible();
    /// Takes the next token of the same file or body if it is `symbol`, on the same line.
    bool take_if(std::string_view symbol);
    /// What is left of the same file or body, until a token is taken.
    std::span<const Token> ahead() const;

    /// Of the token taken last.
    int macro_depth() const { return frames_.empty() ? 0 : frames_.back().macro_depth; }
    int include_depth() const { return frames_.empty() ? 0 : frames_.back().include_depth; }
    /// Whether the token taken last was the last of its file.
    bool at_end_of_file() const;

    /// Counts made tokens against the limit. Long texts count as several.
    void count_expanded(std::size_t tokens, std::size_t bytes, Location cause);
    /// Gives a text the life of the tokens.
    std::string_view keep(std::string text, Location cause);

private:
    struct Frame {
        Tokens tokens;
        int macro_depth = 0;
        int include_depth = 0;
        bool is_file = false;
        std::size_t next = 0;

        bool exhausted() const { return next == tokens.size(); }
    };

    Token join(Token left);

    Sources& sources_;
    Replacer replace_;
    std::vector<Frame> frames_;
    std::size_t expanded_tokens_ = 0;
};

} // namespace ritz::syntax
