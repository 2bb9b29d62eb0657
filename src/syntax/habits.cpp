#include "syntax/habits.hpp"

#include <algorithm>

namespace ritz::syntax {
namespace {

struct Advice {
    std::string_view spelling, help;
};

constexpr std::string_view loop_form = "a loop is written `for (int i = 0; i < n; i++) { ... }`";
constexpr std::string_view branch_form = "write `if (a > 0) { ... } else if (a < 0) { ... } else { ... }`";
constexpr std::string_view function_form =
    "write `func real f(real a) { return 2*a; }`, or `func f = x*y;` for a formula of x and y";
constexpr std::string_view array_form = "an array is declared as `real[int] a(n);` or `real[int] a = [1, 2];`";
constexpr std::string_view block_form = "a block stands between `{` and `}`";

constexpr Advice leading_words[] = {
    {"const", "leave it out"},
    {"static", "leave it out, and declare the variable outside the function"},
    {"unsigned", "whole numbers have the type `int`"},
    {"std", "leave out `std::`"},
    {"do", "write `while (true) { ...; if (done) break; }`"},
    {"switch", branch_form},
    {"then", branch_form},
    {"elseif", "write `else if`"},
    {"elif", "write `else if`"},
    {"end", block_form},
    {"endif", block_form},
    {"endfor", block_form},
    {"endwhile", block_form},
    {"function", function_form},
    {"def", function_form},
    {"void", function_form},
};

constexpr Advice infix_words[] = {{"and", "write `&&`"}, {"or", "write `||`"}, {"mod", "write `%`"}, {"in", loop_form}};

/// Each is two tokens here.
constexpr Advice operators[] = {
    {"**", "a power is written `a^b`"},
    {".^", "`pow(a, b)` raises each entry of an array"},
    {"%=", "write `a = a % b`"},
    {"^=", "write `a = a^b`"},
    {"|=", "write `a = a || b`"},
    {"&=", "write `a = a && b`"},
    {"<>", "write `!=`"},
    {"=>", "write `>=`"},
    {"===", "write `==`"},
    {"->", "a member follows a point, as in `Th.nv`"},
};

constexpr Advice keyword_forms[] = {
    {"for", loop_form},
    {"if", branch_form},
    {"while", "a loop is written `while (error > 1e-6) { ... }`"},
    {"border", "a border is written `border c(t=0, 2*pi) { x = cos(t); y = sin(t); label = 1; }`"},
    {"load", "write `load \"msh3\"`"},
    {"try", "write `try { ... } catch (...) { ... }`"},
    {"catch", "write `catch (...)`, with its three points"},
};

std::string_view help_for(std::string_view spelling, std::span<const Advice> table) {
    const auto found = std::ranges::find(table, spelling, &Advice::spelling);
    return found != table.end() ? found->help : std::string_view();
}

Diagnostic advise(const Token& token, std::string message, std::string_view help) {
    return {token.location, std::move(message), std::string(help)};
}

bool assigns(const Tokens& statement) {
    return std::ranges::any_of(statement, [](const Token& token) { return token.is("="); });
}

std::optional<Diagnostic> foreign_word(const ParserInput& input) {
    const auto refuse = [](const Token& word, std::string_view help) {
        return advise(word, fmt::format("`{}` is not a word of the language", word.text), help);
    };
    // A script may also have a variable of such a name.
    const Tokens& statement = input.statement();
    if (!statement.empty() && (statement.size() == 1 || statement[1].text.find_first_of("=[.") != 0))
        if (const std::string_view help = help_for(statement[0].text, leading_words); !help.empty())
            return refuse(statement[0], help);
    if (input.current().kind != TokenKind::name || input.current().starts_line()) return {};
    if (input.previous().is("not")) return refuse(input.previous(), "write `!`");
    if (const std::string_view help = help_for(input.current().text, infix_words); !help.empty())
        return refuse(input.current(), help);
    return {};
}

std::optional<Diagnostic> foreign_symbol(const ParserInput& input, const Expectation& expected) {
    const Token& token = input.current();
    const std::string pair = fmt::format("{}{}{}", input.previous().text, token.space, token.text);
    if (const std::string_view help = help_for(pair, operators); !help.empty())
        return advise(token, fmt::format("`{}` is not an operator", pair), help);
    if (token.is("#"))
        return advise(token, "`#` joins names in a macro, and means nothing here",
                      "a comment starts with `//`, and a file is included with `include \"name\"`");
    if (token.is("%") && expected.has("if"))
        return advise(token, "`%` starts no comment", "a comment starts with `//`");
    if (token.is("'") && expected.has("literal"))
        return advise(token, "`'` transposes, and starts no string", "a string stands between double quotes");
    return {};
}

std::optional<Diagnostic> foreign_array(const ParserInput& input, const Expectation& expected, const Sources& sources) {
    const Token& token = input.current();
    const Token& previous = input.previous();
    const Tokens& statement = input.statement();
    if (token.is("{") && previous.is("=")) return advise(token, "braces make no list", array_form);
    if (token.is("]") && previous.is("[")) return advise(token, "these brackets cannot be empty", array_form);
    if (token.kind == TokenKind::number && previous.is("[") && statement.size() == 2)
        return advise(token, "the size of an array follows its name", array_form);
    if (token.closes() && previous.is(":") && expected.has("literal"))
        return advise(token, "this range has no end", "write `a(1:a.n-1)` for all but the first entry");
    if (token.is(";") && input.in_parentheses() && input.innermost_bracket()->token.is("[")) {
        const std::string_view rest =
            std::string_view(sources.file(token.location.file).text).substr(token.location.end);
        if (const std::size_t next = rest.find_first_of("[]\n"); next != std::string_view::npos && rest[next] == ']')
            return advise(token, "`;` does not start a new row", "each row has its own brackets: `[[1, 2], [3, 4]]`");
    }
    return {};
}

/// A type where a declaration, which has its own, is under way.
std::optional<Diagnostic> second_type(const ParserInput& input) {
    const Tokens& statement = input.statement();
    if (statement.size() < 3 || statement.front().kind != TokenKind::type_name ||
        !input.is_type(statement.back().text) || input.current().kind != TokenKind::name)
        return {};
    const Token& before = statement[statement.size() - 2];
    if (before.is("("))
        return advise(statement.front(), "the definition of a function starts with `func`", function_form);
    if (before.is(",") && !input.in_parentheses())
        return advise(statement.back(), "a declaration has only one type", "write `;` in place of the `,` before it");
    return {};
}

/// `on(2, dx(u) = 1)`
std::optional<Diagnostic> derivative_in_condition(const ParserInput& input) {
    const Tokens& statement = input.statement();
    if (!input.current().is("=") || !input.previous().is(")") || !input.in_parentheses()) return {};
    const Location open = input.innermost_bracket()->token.location;
    const auto opens_condition = [&](const Token& name, const Token& bracket) {
        return name.is("on") && bracket.location.file == open.file && bracket.location.begin == open.begin;
    };
    if (std::ranges::adjacent_find(statement, opens_condition) == statement.end()) return {};
    return advise(input.current(), "`on` gives a value to an unknown itself, and not to its derivative",
                  "a normal derivative `g` is a term of the form: `- int1d(Th, 2)(g*v)`");
}

} // namespace

std::optional<Diagnostic> foreign_habit(const ParserInput& input, const Expectation& expected, const Sources& sources) {
    if (auto word = foreign_word(input)) return word;
    if (auto symbol = foreign_symbol(input, expected)) return symbol;
    if (auto array = foreign_array(input, expected, sources)) return array;
    if (auto condition = derivative_in_condition(input)) return condition;
    return second_type(input);
}

std::string usual_form(const ParserInput& input) {
    const Tokens& statement = input.statement();
    if (statement.empty() || statement.front().kind != TokenKind::keyword) return {};
    if (statement.front().is("func")) return std::string(assigns(statement) ? "" : function_form);
    return std::string(help_for(statement.front().text, keyword_forms));
}

} // namespace ritz::syntax
