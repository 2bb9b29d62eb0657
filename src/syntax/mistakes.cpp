#include "syntax/mistakes.hpp"

#include "syntax/habits.hpp"
#include "syntax/limits.hpp"
#include "syntax/missing.hpp"
#include "syntax/words.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

namespace ritz::syntax {
namespace {

/// Characters that word processors, PDF files and other languages put in place of the language's own.
struct Lookalike {
    std::string_view character, name, replacement;
};

constexpr auto lookalikes = std::to_array<Lookalike>({
    {"~", "tilde", "!"},
    {"“", "curly quote", "\""},
    {"”", "curly quote", "\""},
    {"„", "curly quote", "\""},
    {"«", "angle quote", "\""},
    {"»", "angle quote", "\""},
    {"‘", "curly quote", "'"},
    {"’", "curly quote", "'"},
    {"′", "prime", "'"},
    {"´", "accent", "'"},
    {"−", "typographic minus", "-"},
    {"–", "typographic dash", "-"},
    {"—", "typographic dash", "-"},
    {"‐", "typographic hyphen", "-"},
    {"‑", "typographic hyphen", "-"},
    {"×", "multiplication sign", "*"},
    {"·", "multiplication dot", "*"},
    {"∗", "typographic asterisk", "*"},
    {"÷", "division sign", "/"},
    {"ˆ", "accent", "^"},
    {"²", "superscript", "^2"},
    {"³", "superscript", "^3"},
    {"≤", "sign", "<="},
    {"≥", "sign", ">="},
    {"≠", "sign", "!="},
    {"π", "letter", "pi"},
    {"…", "ellipsis", "..."},
    {"；", "wide semicolon", ";"},
    {"，", "wide comma", ","},
    {"（", "wide parenthesis", "("},
    {"）", "wide parenthesis", ")"},
    {"ﬁ", "ligature", "fi"},
    {"ﬂ", "ligature", "fl"},
});

std::uint32_t code_point(std::string_view character) {
    const auto lead = static_cast<unsigned char>(character.front());
    if (character.size() == 1 || character.size() > 4) return lead;
    std::uint32_t code = lead & (0x7FU >> character.size());
    for (const char byte : character.substr(1)) code = code << 6 | (byte & 0x3F);
    return code;
}

Diagnostic foreign_character(const Token& token) {
    for (const auto& [character, name, replacement] : lookalikes)
        if (token.is(character))
            return {token.location, fmt::format("the {} `{}` is not part of the language", name, character),
                    fmt::format("write `{}` instead", replacement)};
    const std::uint32_t code = code_point(token.text);
    if (code < ' ' || (code >= 0x7F && code < 0xA0))
        return {token.location, fmt::format("the control character U+{:04X} cannot stand in a script", code),
                "is this a text file?"};
    if (code < 0x7F) return {token.location, fmt::format("the character `{}` is not part of the language", token.text)};
    return {token.location,
            fmt::format("the character `{}` (U+{:04X}) can stand only in strings and comments", token.text, code),
            "names are made of the letters a to z and A to Z, digits and `_`"};
}

Location start_of(Location location, std::uint32_t length) {
    location.end = std::min(location.end, location.begin + length);
    return location;
}

std::optional<Diagnostic> faulty_token(const Token& token) {
    switch (token.kind) {
    case TokenKind::foreign: return foreign_character(token);
    case TokenKind::unclosed_string:
        return Diagnostic{token.location, "this string is not closed on its line",
                          token.text.find("”") != std::string_view::npos
                              ? "the curly quote `”` does not end a string: write `\"`"
                              : "end it with `\"`; a new line within a string is written `\\n`"};
    case TokenKind::unclosed_comment:
        return Diagnostic{start_of(token.location, 2), "this comment is never closed", "end it with `*/`"};
    case TokenKind::number_with_letters:
        return Diagnostic{token.location, fmt::format("`{}` is neither a number nor a name", token.text),
                          "a product needs its `*`, as in `2*x`, and a name cannot start with a digit"};
    default: return {};
    }
}

std::string describe(const Token& token) {
    if (token.kind == TokenKind::end) return "the end of the script";
    if (token.kind == TokenKind::string) return "a string";
    return fmt::format(fmt::runtime(token.kind == TokenKind::keyword ? "the keyword `{}`" : "`{}`"), token.text);
}

std::string_view closer_of(const Token& bracket) {
    return bracket.is("(") ? ")" : bracket.is("[") ? "]" : "}";
}

bool starts_value(const Token& token) {
    return token.kind != TokenKind::symbol && token.kind != TokenKind::keyword && token.kind != TokenKind::end;
}

class Explainer {
public:
    Explainer(const ParserInput& input, const Expectation& expected, const Sources& sources)
        : input_(input), expected_(expected), sources_(sources), token_(input.current()), previous_(input.previous()),
          bracket_(input.innermost_bracket()) {}

    /// Whether the statement is whole, and the token seems to start the next.
    bool lacks_semicolon() const {
        if (!expected_.has(";") || expected_.has("if") || in_parentheses()) return false;
        if (token_.kind == TokenKind::end || token_.is("}") || token_.kind == TokenKind::keyword) return true;
        return (!token_.closes() && input_.on_later_line(previous_, token_)) || token_.kind == TokenKind::type_name;
    }

    Diagnostic missing_semicolon() const {
        // A `;` that follows a macro's use belongs there, not in the macro.
        const bool same_text = previous_.location.expansion == token_.location.expansion;
        Location place = same_text ? previous_.location : sources_.outermost(previous_.location);
        place.begin = place.end;
        // With a `;`, the form would be whole without its next term.
        constexpr auto terms = std::to_array<std::string_view>({"int1d", "int2d", "int3d", "intalledges", "on"});
        if (is_among(token_.text, terms)) return {place, fmt::format("missing `+` or `-` before `{}`", token_.text)};
        if (const Token* name = undefined_macro())
            return missing_name(name->text, name->location)
                .value_or(Diagnostic{name->location,
                                     fmt::format("`{}` is not declared, as a macro or as a function", name->text),
                                     "a macro is defined, or its file included, before its first use; the call of a "
                                     "function ends with `;`"});
        return {place, "missing `;` at the end of this statement"};
    }

    Diagnostic explain() const {
        if (std::optional<Diagnostic> diagnostic = bracket_mistake()) return *diagnostic;
        if (previous_.is(","))
            if (std::optional<Diagnostic> comma = decimal_comma(previous_.location, sources_)) return *comma;
        if (token_.kind == TokenKind::keyword && previous_.kind == TokenKind::type_name)
            return {place(), fmt::format("`{}` is a keyword, and cannot be a name", token_.text)};
        if (undefined_macro() != nullptr && starts_value(token_) && !in_parentheses()) return missing_semicolon();
        if (token_.is("else"))
            return {place(), "this `else` follows no `if`",
                    "put several statements between `{` and `}`, and no `;` after the `}`"};
        if (expected_.has("*") && starts_value(token_))
            return {place(), fmt::format("missing an operator or `{}` between {} and {}", in_parentheses() ? "," : ";",
                                         describe(previous_), describe(token_))};
        if (expected_.has("if") && token_.kind == TokenKind::end)
            return {place(), fmt::format("the script ends where a statement must follow {}", describe(previous_))};
        if (expected_.has("if")) return {place(), fmt::format("a statement cannot start with {}", describe(token_))};
        return {place(),
                fmt::format("expected {} after {}, but found {}", wanted(), describe(previous_), describe(token_))};
    }

private:
    /// The name in a statement `name` or `name(...)`, as a macro is used, if nothing has that name.
    const Token* undefined_macro() const {
        const Tokens& statement = input_.statement();
        if (statement.empty() || statement[0].kind != TokenKind::name || !input_.is_undeclared(statement[0].text))
            return nullptr;
        return statement.size() == 1 || (statement[1].is("(") && statement.back().is(")")) ? &statement[0] : nullptr;
    }

    bool in_parentheses() const { return input_.in_parentheses(); }
    Location place() const { return token_.location.known() ? token_.location : previous_.location; }

    std::string wanted() const {
        if (expected_.has("literal")) return "a value";
        std::vector<std::string> choices;
        if (expected_.has("*")) choices.emplace_back("an operator");
        for (const std::string_view token : expected_.tokens) {
            if (token == "name" || token == "string")
                choices.push_back(fmt::format("a {}", token));
            else if (token != "index" && (!expected_.has("*") || token.find_first_of(",;)]") == 0))
                choices.push_back(fmt::format("`{}`", token));
        }
        std::string list;
        for (std::size_t i = 0; i < choices.size(); ++i)
            list += (i == 0 ? "" : i + 1 == choices.size() ? " or " : ", ") + choices[i];
        return list;
    }

    std::optional<Diagnostic> bracket_mistake() const {
        if (token_.closes() && (bracket_ == nullptr || (!in_parentheses() && !token_.is("}"))))
            return Diagnostic{place(), fmt::format("this `{}` closes nothing", token_.text)};
        if (bracket_ == nullptr) return {};
        const std::string_view closer = closer_of(bracket_->token);
        const bool cannot_be_inside = token_.kind == TokenKind::end || token_.kind == TokenKind::keyword ||
                                      token_.closes() || token_.is(";") || token_.is("{");
        if (!cannot_be_inside || !expected_.has(closer) || (!in_parentheses() && token_.kind != TokenKind::end))
            return {};
        if (token_.is(";") && token_.location.expansion > bracket_->token.location.expansion)
            return Diagnostic{place(),
                              fmt::format("the macro `{}` has a `;`, and is used within brackets",
                                          sources_.expansion(token_.location.expansion).macro),
                              "a macro that stands for a value ends with `//` alone"};
        Diagnostic unclosed{bracket_->token.location, fmt::format("this `{}` is never closed", bracket_->token.text),
                            fmt::format("add `{}` before {}", closer, describe(token_))};
        if (token_.location.known()) unclosed.notes = {{place(), "it is still open here"}};
        return unclosed;
    }

    const ParserInput& input_;
    const Expectation& expected_;
    const Sources& sources_;
    const Token& token_;
    const Token& previous_;
    const OpenBracket* bracket_;
};

} // namespace

std::optional<Diagnostic> decimal_comma(Location comma, const Sources& sources) {
    constexpr std::string_view digits = "0123456789";
    const std::string_view text = sources.file(comma.file).text;
    const std::string_view before = text.substr(0, comma.begin);
    const std::string_view after = text.substr(comma.end);
    const std::string_view whole = before.substr(before.find_last_not_of(digits) + 1);
    const std::string_view fraction = after.substr(0, after.find_first_not_of(digits));
    if (whole.empty() || fraction.empty()) return {};
    return Diagnostic{comma, fmt::format("`{},{}` has a decimal comma", whole, fraction),
                      fmt::format("write `{}.{}`", whole, fraction)};
}

bool Expectation::has(std::string_view token) const {
    return std::find(tokens.begin(), tokens.end(), token) != tokens.end();
}

void report_mistake(ParserInput& input, const Expectation& expected, const Sources& sources,
                    std::vector<Diagnostic>& diagnostics) {
    const Explainer explainer(input, expected, sources);
    const TokenKind kind = input.current().kind;
    if (const std::optional<Diagnostic> fault = faulty_token(input.current())) {
        if (kind == TokenKind::unclosed_comment) throw FatalMistake{*fault};
        diagnostics.push_back(*fault);
        input.skip_statement();
    } else if (kind == TokenKind::reported) {
        input.skip_statement();
    } else if (const std::optional<Diagnostic> habit = foreign_habit(input, expected, sources)) {
        diagnostics.push_back(*habit);
        input.skip_statement();
    } else if (explainer.lacks_semicolon()) {
        diagnostics.push_back(explainer.missing_semicolon());
        if (input.current().is("else"))
            input.skip_statement();
        else
            input.resume_at_current();
    } else {
        diagnostics.push_back(explainer.explain());
        if (diagnostics.back().help.empty()) diagnostics.back().help = usual_form(input);
        input.skip_statement();
    }
    const auto is_error = [](const Diagnostic& diagnostic) { return diagnostic.severity == Severity::error; };
    if (std::cmp_greater_equal(std::count_if(diagnostics.begin(), diagnostics.end(), is_error), max_errors))
        throw FatalMistake{{{}, fmt::format("stopping after {} errors", max_errors)}};
}

} // namespace ritz::syntax
