#include "syntax/macros.hpp"

#include "syntax/limits.hpp"
#include "syntax/words.hpp"

#include <algorithm>

namespace ritz::syntax {
namespace {

Token blank(std::string_view space, Location location) {
    return {TokenKind::blank, {}, space, location};
}

Note definition_of(const Macro& macro) {
    return {macro.name.location, fmt::format("`{}` is defined here", macro.name.text)};
}

bool comes_from_macro(const Macro& macro) {
    const auto is_expanded = [](const Token& token) { return token.location.expansion >= 0; };
    return is_expanded(macro.name) || std::any_of(macro.body.begin(), macro.body.end(), is_expanded);
}

/// `()`, `(a)` or `(a, b)`.
bool starts_with_parameters(std::span<const Token> tokens) {
    if (tokens.size() < 2 || !tokens[0].is("(")) return false;
    for (std::size_t i = 1; i + 1 < tokens.size() && tokens[i].kind == TokenKind::name; i += 2)
        if (!tokens[i + 1].is(",")) return tokens[i + 1].is(")");
    return tokens[1].is(")");
}

/// Whether a line is a whole formula, such as `[dx(u), dy(u)]`, `a + b` or `0.1`, and no part of a statement.
bool is_formula(std::span<const Token> line) {
    if (line.empty() || is_among(line.front().text, keywords) || is_among(line.front().text, directives)) return false;
    bool computes = line.front().kind != TokenKind::name;
    int open_brackets = 0;
    for (const Token& token : line) {
        if (token.is(";") || token.is("{") || token.is("}")) return false;
        open_brackets += token.opens() ? 1 : token.closes() ? -1 : 0;
        computes |= open_brackets == 0 && token.text.find_first_of("+-*/^") == 0;
    }
    return computes && open_brackets == 0 && (line.back().closes() || line.back().kind != TokenKind::symbol);
}

} // namespace

std::string spell(const Tokens& tokens) {
    std::string text;
    for (const Token& token : tokens)
        if (!token.is_comment() && !token.is("#")) text += token.text;
    return text;
}

const Macro* Macros::find(std::string_view name) const {
    const auto found = macros_.find(name);
    return found == macros_.end() ? nullptr : &found->second;
}

std::string Macros::replaced(std::string name) const {
    for (int depth = 0; depth < max_macro_depth; ++depth) {
        const Macro* macro = find(name);
        if (macro == nullptr || !macro->parameters.empty()) break;
        name = spell(macro->body);
    }
    return name;
}

void Macros::close_block() {
    if (blocks_.size() == 1) return;
    for (const std::string& name : blocks_.back()) macros_.erase(name);
    blocks_.pop_back();
}

void Macros::start_text() {
    while (blocks_.size() > 1) close_block();
    for (auto& [name, macro] : macros_) macro.from_earlier_text = true;
}

void Macros::define(Macro macro) {
    const std::string_view name = macro.name.text;
    macro.texts = comes_from_macro(macro) ? sources_.hold() : sources_.hold_own();
    const Macro* earlier = find(name);
    if (earlier == nullptr) {
        blocks_.back().emplace_back(name);
        macros_.emplace(name, std::move(macro));
        return;
    }
    if (macro.gives_way && !earlier->gives_way) return;
    if ((earlier->from_earlier_text && blocks_.size() == 1) || (earlier->gives_way && !macro.gives_way)) {
        // The key points into the earlier text.
        macros_.erase(name);
        macros_.emplace(name, std::move(macro));
        return;
    }
    if (macro.parameters == earlier->parameters && spell(macro.body) == spell(earlier->body)) return;
    Diagnostic clash{macro.name.location,
                     fmt::format("the macro `{}` is defined already", name),
                     fmt::format("choose another name, or define it between `IFMACRO(!{})` and `ENDIFMACRO`", name),
                     {definition_of(*earlier)}};
    // In FreeFEM the definition of an outer block wins, in silence.
    if (std::find(blocks_.back().begin(), blocks_.back().end(), name) == blocks_.back().end()) {
        clash.severity = Severity::warning;
        clash.message += ", so this definition has no effect";
    }
    diagnostics_.push_back(std::move(clash));
}

Macro Macros::from_command_line(const std::string& name, const std::string& body) {
    const std::int32_t file = sources_.add_file("command line", fmt::format("-D{}={}", name, body));
    const std::string_view text = sources_.file(file).text;
    const auto name_end = static_cast<std::uint32_t>(2 + name.size());
    Macro macro{{TokenKind::name, text.substr(2, name.size()), {}, {file, 2, name_end}}};
    macro.body = tokenize(text.substr(name_end + 1), file);
    for (Token& token : macro.body) {
        token.location.begin += name_end + 1;
        token.location.end += name_end + 1;
    }
    return macro;
}

Macro Macros::read_definition(const Token& directive) {
    Macro macro{input_.take_visible()};
    if (macro.name.kind != TokenKind::name)
        throw FatalMistake{{directive.location,
                            fmt::format("`{}` must be followed by the macro's name", directive.text),
                            "a macro is written `macro twice(a) (2*(a)) //`"}};
    // On a later line, a parenthesis that cannot hold parameters starts the body.
    const bool has_parentheses =
        input_.take_if("(") || (starts_with_parameters(input_.ahead()) && input_.take_unjoined().is("("));
    if (has_parentheses) read_parameters(macro);
    read_body(macro, directive);
    if (directive.is("macro")) warn_if_overrun(macro);
    if (!has_parentheses) macro.body.front().space = {};
    return macro;
}

void Macros::read_parameters(Macro& macro) {
    Token token = input_.take_visible();
    if (token.is(")")) return;
    while (token.kind == TokenKind::name) {
        macro.parameters.push_back(token.text);
        token = input_.take_visible();
        if (token.is(")")) return;
        if (!token.is(",")) break;
        token = input_.take_visible();
    }
    throw FatalMistake{
        {token.location.known() ? token.location : macro.name.location,
         fmt::format("the parameters of the macro `{}` must be names with commas between them", macro.name.text),
         fmt::format("if the parenthesis starts its body, write `{}()` before it", macro.name.text)}};
}

void Macros::read_body(Macro& macro, const Token& directive) {
    const bool ends_at_comment = directive.is("macro");
    int inner_definitions = 0;
    while (!input_.at_end_of_file()) {
        const Token token = input_.take_unjoined();
        if (token.is("NewMacro")) ++inner_definitions;
        if ((ends_at_comment && token.kind == TokenKind::line_comment) ||
            (token.is("EndMacro") && inner_definitions-- == 0)) {
            macro.body.push_back(blank(token.space, token.location));
            return;
        }
        macro.body.push_back(token);
    }
    throw FatalMistake{{sources_.join(directive.location, macro.name.location),
                        fmt::format("the macro `{}` never ends", macro.name.text),
                        fmt::format("write `{}` after its body", ends_at_comment ? "//" : "EndMacro")}};
}

void Macros::warn_if_overrun(const Macro& macro) {
    const auto next = std::find_if(macro.body.begin(), macro.body.end(), std::mem_fn(&Token::starts_line));
    if (next == macro.body.end() || next->kind != TokenKind::name || !is_formula({macro.body.begin(), next})) return;
    // These may turn into an operator.
    if (find(next->text) != nullptr || is_among(next->text, directives) ||
        std::find(macro.parameters.begin(), macro.parameters.end(), next->text) != macro.parameters.end())
        return;
    diagnostics_.push_back({macro.name.location,
                            fmt::format("the macro `{}` takes in the lines that follow it", macro.name.text),
                            "end its line with `//`",
                            {{macro.body.back().location, "it ends only here"}},
                            Severity::warning});
}

Token Macros::read_arguments(const Token& name, std::vector<Tokens>& arguments) {
    arguments.emplace_back();
    int open_brackets = 0;
    int open_braces = 0;
    for (Token token = input_.take(); token.kind != TokenKind::end; token = input_.take()) {
        // The outermost braces quote what they hold, and are dropped.
        if (token.is("{") && open_braces++ == 0) continue;
        if (token.is("}") && open_braces > 0 && --open_braces == 0) continue;
        if (open_braces == 0) {
            if (open_brackets == 0 && token.is(")")) return token;
            if (open_brackets == 0 && token.is(",")) {
                arguments.emplace_back();
                continue;
            }
            if (token.opens()) ++open_brackets;
            if (token.closes() && open_brackets > 0) --open_brackets;
        }
        // A blank at the start would come between `#` and the argument.
        if (token.kind != TokenKind::blank || !arguments.back().empty()) arguments.back().push_back(token);
    }
    throw FatalMistake{{name.location, fmt::format("the `(` after the macro `{}` is never closed", name.text),
                        "add `)` after its last argument"}};
}

Tokens Macros::substitute(const Macro& macro, const std::vector<Tokens>& arguments, const Token& name, Location use) {
    const std::int32_t expansion = sources_.add_expansion(std::string(name.text), use);
    Tokens result{blank(name.space, use)};
    const auto append = [&](const Token& token) {
        input_.count_expanded(1, token.text.size() + token.space.size(), use);
        result.push_back(token);
    };
    for (Token token : macro.body) {
        token.location.expansion = expansion;
        const auto parameter = std::find(macro.parameters.begin(), macro.parameters.end(), token.text);
        if (parameter == macro.parameters.end()) {
            append(token);
            continue;
        }
        const Tokens& argument = arguments[parameter - macro.parameters.begin()];
        if (argument.empty() || (!token.space.empty() && !result.back().is("#")))
            append(blank(token.space, token.location));
        for (const Token& written : argument) append(written);
    }
    return result;
}

bool Macros::expand(const Macro& macro, const Token& name) {
    sources_.borrow(macro.texts);
    const int depth = input_.macro_depth() + 1;
    if (depth > max_macro_depth)
        throw FatalMistake{{sources_.outermost(name.location),
                            fmt::format("the macro `{}` expands more than {} levels deep", name.text, max_macro_depth),
                            "a macro cannot use itself; a `func` can",
                            {definition_of(macro)}}};
    Location use = name.location;
    std::vector<Tokens> arguments;
    if (!macro.parameters.empty()) {
        const Token open = input_.take_visible();
        if (open.is("("))
            use = sources_.join(use, read_arguments(name, arguments).location);
        else
            input_.push_expansion({open}, depth - 1);
    }
    if (const std::size_t needed = macro.parameters.size(); arguments.size() != needed) {
        diagnostics_.push_back({use,
                                fmt::format("the macro `{}` takes {} argument{}, but is given {}", name.text, needed,
                                            needed == 1 ? "" : "s", arguments.size()),
                                {},
                                {definition_of(macro)}});
        return false;
    }
    for (Tokens& argument : arguments)
        while (!argument.empty() && argument.back().kind == TokenKind::blank) argument.pop_back();
    input_.push_expansion(substitute(macro, arguments, name, use), depth);
    return true;
}

} // namespace ritz::syntax
