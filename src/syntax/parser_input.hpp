// Feeds the parser: tells keywords and type names from other names, tracks open brackets, and after a mistake
// skips to the next statement.
#pragma once

#include "syntax/preprocessor.hpp"

#include <deque>
#include <map>

namespace ritz::syntax {

struct OpenBracket {
    Token token;
    /// The `(` of a `for` or a `border`, within which `;` ends nothing.
    bool holds_semicolons = false;
};

/// The names that a block declares, and whether each starts a declaration.
using TypeScope = std::map<std::string, bool, std::less<>>;

class ParserInput {
public:
    ParserInput(Preprocessor& tokens, const Sources& sources, const TypeScope& top_level,
                std::function<bool(std::string_view)> is_built_in)
        : tokens_(tokens), sources_(sources), is_built_in_(std::move(is_built_in)), scopes_{top_level} {}

    const Token& next();

    /// The token given last, and the one before it.
    const Token& current() const { return current_; }
    const Token& previous() const { return previous_; }
    /// Before the current token; null if there is none.
    const OpenBracket* innermost_bracket() const { return brackets_.empty() ? nullptr : &brackets_.back(); }
    /// Within `(` or `[`.
    bool in_parentheses() const { return !brackets_.empty() && !brackets_.back().token.is("{"); }
    /// The tokens before the current one, back to the start of their statement or of the body of an `if` or a loop.
    const Tokens& statement() const { return statement_; }
    bool on_later_line(const Token& first, const Token& second) const;
    bool is_type(std::string_view name) const;
    /// Whether the name is sure to be neither the script's nor the library's.
    bool is_undeclared(std::string_view name) const;

    /// A space's name starts declarations, to the end of the block; a variable hides a type.
    void declare(const std::string& name, bool is_type) { scopes_.back()[name] = is_type; }
    /// A function hides no type.
    void note_function(const std::string& name) { scopes_.back().emplace(name, is_type(name)); }
    const TypeScope& top_level() const { return scopes_.front(); }
    /// For the block that opens next.
    void declare_parameter(const std::string& name) { parameters_[name] = false; }

    /// The current token is a mistake. The next is `resume`, followed by the next statement.
    void skip_statement();
    /// The same, where the current token starts that statement.
    void resume_at_current();

private:
    const Token& peek(std::size_t distance);
    Token take();
    void track_brackets(const Token& token);
    void track_statement(const Token& token);
    void forget_parentheses();
    bool at_statement_start() const;
    TokenKind role_of_name(const Token& name);
    /// Whether the tokens ahead, from this one on, are the inside of `[int]` or the like.
    bool is_type_index(std::size_t distance);

    Preprocessor& tokens_;
    const Sources& sources_;
    std::function<bool(std::string_view)> is_built_in_;
    std::deque<Token> ahead_;
    Token current_, previous_, before_previous_;
    Tokens statement_;
    std::vector<OpenBracket> brackets_;
    std::vector<TypeScope> scopes_;
    TypeScope parameters_;
};

} // namespace ritz::syntax
