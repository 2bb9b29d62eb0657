// `IFMACRO`, `ELSEIFMACRO` and `ENDIFMACRO`: keeps the chosen branch and skips the others.
#pragma once

#include "syntax/macros.hpp"

namespace ritz::syntax {

class Conditions {
public:
    Conditions(TokenStack& input, const Macros& macros) : input_(input), macros_(macros) {}

    /// Acts on one of the three directives, which has just been taken.
    void follow(const Token& directive);
    /// At the end of the script.
    void require_all_closed() const;
    void clear() { open_.clear(); }

private:
    void choose_branch(const Token& directive);
    /// Returns the `ELSEIFMACRO` or `ENDIFMACRO` that ends the branch.
    Token skip_branch();
    /// Reads to the `)` that matches one just taken.
    bool read_condition(std::size_t depth);
    /// Reads `NAME`, `!NAME` or `NAME, value` and the `)` after it.
    bool read_test(Token first);
    [[noreturn]] void refuse_condition() const;

    TokenStack& input_;
    const Macros& macros_;
    std::vector<Location> open_;
};

} // namespace ritz::syntax
