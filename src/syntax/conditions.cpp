#include "syntax/conditions.hpp"

#include "syntax/limits.hpp"

namespace ritz::syntax {

void Conditions::follow(const Token& directive) {
    if (directive.is("IFMACRO")) {
        choose_branch(directive);
        return;
    }
    if (open_.empty())
        throw FatalMistake{{directive.location, fmt::format("this `{}` has no `IFMACRO`", directive.text)}};
    for (Token token = directive; !token.is("ENDIFMACRO");) token = skip_branch();
    open_.pop_back();
}

void Conditions::require_all_closed() const {
    if (!open_.empty())
        throw FatalMistake{{open_.back(), "this `IFMACRO` never ends", "write `ENDIFMACRO` after the code it guards"}};
}

void Conditions::choose_branch(const Token& directive) {
    open_.push_back(directive.location);
    if (!input_.take_visible().is("(")) refuse_condition();
    while (!read_condition(1)) {
        if (skip_branch().is("ENDIFMACRO")) {
            open_.pop_back();
            return;
        }
        // An `ELSEIFMACRO` without a condition always holds.
        if (!input_.take_if("(")) return;
    }
}

Token Conditions::skip_branch() {
    int inner = 0;
    for (;;) {
        const Token token = input_.take_unjoined();
        if (token.kind == TokenKind::end) require_all_closed();
        if (inner == 0 && (token.is("ELSEIFMACRO") || token.is("ENDIFMACRO"))) return token;
        if (token.is("IFMACRO")) ++inner;
        if (token.is("ENDIFMACRO")) --inner;
    }
}

bool Conditions::read_condition(std::size_t depth) {
    Token token = input_.take_visible();
    if (!token.is("(")) return read_test(token);
    if (depth > max_open_brackets) refuse_condition();
    bool earlier_alternative = false;
    bool alternative = true;
    for (;;) {
        alternative = read_condition(depth + 1) && alternative;
        token = input_.take_visible();
        if (token.is(")")) return earlier_alternative || alternative;
        if (token.is("|") || token.is("||")) {
            earlier_alternative = earlier_alternative || alternative;
            alternative = true;
        } else if (!token.is("&") && !token.is("&&")) {
            refuse_condition();
        }
        if (!input_.take_visible().is("(")) refuse_condition();
    }
}

bool Conditions::read_test(Token first) {
    const bool negated = first.is("!");
    const Token name = negated ? input_.take_visible() : first;
    if (name.kind == TokenKind::end) refuse_condition();
    const Macro* macro = macros_.find(name.text);
    const Token after = input_.take_visible();
    if (after.is(")")) return (macro != nullptr) != negated;
    if (!after.is(",")) refuse_condition();

    Tokens value;
    int open_parentheses = 0;
    for (Token token = input_.take(); open_parentheses > 0 || !token.is(")"); token = input_.take()) {
        if (token.kind == TokenKind::end) refuse_condition();
        if (token.is("(")) ++open_parentheses;
        if (token.is(")")) --open_parentheses;
        value.push_back(token);
    }
    return (macro != nullptr && spell(macro->body) == spell(value)) != negated;
}

void Conditions::refuse_condition() const {
    throw FatalMistake{{open_.back(), "the condition of this `IFMACRO` cannot be read",
                        "write `IFMACRO(name)`, `IFMACRO(!name)`, `IFMACRO(name, value)` or `IFMACRO((a) & (!b))`"}};
}

} // namespace ritz::syntax
