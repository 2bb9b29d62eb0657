#include "syntax/parse.hpp"

#include "syntax/grammar.hpp"
#include "syntax/limits.hpp"
#include "syntax/words.hpp"

namespace ritz {
namespace {

/// For the tokens since the last `;` or `}`, outside brackets, but with the brackets themselves.
bool awaits_more(const syntax::Tokens& statement) {
    constexpr auto forms = std::to_array<std::string_view>({"solve", "problem", "varf"});
    constexpr auto with_body = std::to_array<std::string_view>({"if", "for", "while", "catch"});
    constexpr auto endings = std::to_array<std::string_view>({")", "]", "'", "++", "--", ";"});
    if (statement.empty()) return false;
    const syntax::Token& last = statement.back();
    if (last.kind == syntax::TokenKind::symbol && !syntax::is_among(last.text, endings)) return true;
    if (last.is("else") || last.is("try")) return true;
    const std::size_t count = statement.size();
    if (count > 1 && syntax::is_among(statement.front().text, forms)) return true;
    if (count < 3 || !last.closes()) return false;
    const bool defines =
        statement.front().is("border") ||
        (statement.front().is("func") && std::ranges::count(statement, "=", &syntax::Token::text) == 0);
    return defines || syntax::is_among(statement[count - 3].text, with_body);
}

} // namespace

struct ScriptParser::State {
    Sources& sources;
    ParseOptions options;
    std::vector<Diagnostic> diagnostics;
    syntax::Preprocessor tokens{sources, options, diagnostics};
    syntax::TypeScope top_level;
};

ScriptParser::ScriptParser(Sources& sources, ParseOptions options) : state_(new State{sources, std::move(options)}) {
    for (const std::string& name : state_->options.type_names) state_->top_level[name] = true;
}

ScriptParser::~ScriptParser() = default;

ast::Block ScriptParser::parse(std::int32_t file, std::vector<Diagnostic>& diagnostics) {
    ast::Block script;
    syntax::ParserInput input(state_->tokens, state_->sources, state_->top_level, state_->options.is_built_in);
    try {
        state_->tokens.start(file);
        syntax::parse_statements(input, state_->sources, state_->diagnostics, script);
    } catch (const syntax::FatalMistake& mistake) {
        state_->diagnostics.push_back(mistake.diagnostic);
    }
    state_->top_level = input.top_level();
    diagnostics.insert(diagnostics.end(), state_->diagnostics.begin(), state_->diagnostics.end());
    state_->diagnostics.clear();
    return script;
}

bool is_unfinished(std::string_view text) {
    int open_brackets = 0, open_definitions = 0, open_conditions = 0;
    bool in_macro = false;
    syntax::Tokens statement;
    for (const syntax::Token& token : syntax::tokenize(text, 0)) {
        if (token.kind == syntax::TokenKind::unclosed_comment) return true;
        if (in_macro) {
            in_macro = token.kind != syntax::TokenKind::line_comment && !token.is("EndMacro");
        } else if (token.is("NewMacro") || token.is("EndMacro")) {
            open_definitions += token.is("NewMacro") ? 1 : -1;
        } else if (open_definitions == 0) {
            in_macro = token.is("macro");
            open_brackets += token.opens() ? 1 : token.closes() ? -1 : 0;
            if (open_brackets == 0 && (in_macro || token.is(";") || token.is("}")))
                statement.clear();
            else if (open_brackets == (token.opens() ? 1 : 0) && !token.is_comment() &&
                     token.kind != syntax::TokenKind::end)
                statement.push_back(token);
            open_conditions += token.is("IFMACRO") ? 1 : token.is("ENDIFMACRO") ? -1 : 0;
        }
    }
    return in_macro || open_brackets > 0 || open_definitions > 0 || open_conditions > 0 || awaits_more(statement);
}

} // namespace ritz
