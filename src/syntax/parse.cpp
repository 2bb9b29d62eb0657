#include "syntax/parse.hpp"

#include "syntax/grammar.hpp"
#include "syntax/limits.hpp"

namespace ritz {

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
    syntax::ParserInput input(state_->tokens, state_->sources, state_->top_level);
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
    for (const syntax::Token& token : syntax::tokenize(text, 0)) {
        if (token.kind == syntax::TokenKind::unclosed_comment) return true;
        if (in_macro) {
            in_macro = token.kind != syntax::TokenKind::line_comment && !token.is("EndMacro");
        } else if (token.is("NewMacro") || token.is("EndMacro")) {
            open_definitions += token.is("NewMacro") ? 1 : -1;
        } else if (open_definitions == 0) {
            in_macro = token.is("macro");
            open_brackets += token.opens() ? 1 : token.closes() ? -1 : 0;
            open_conditions += token.is("IFMACRO") ? 1 : token.is("ENDIFMACRO") ? -1 : 0;
        }
    }
    return in_macro || open_brackets > 0 || open_definitions > 0 || open_conditions > 0;
}

} // namespace ritz
