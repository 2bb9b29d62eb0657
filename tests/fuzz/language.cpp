// Any bytes, as a script: each stage gives messages that can be shown, and nothing worse.
#include "api/ritz.hpp"
#include "base/files.hpp"
#include "fuzz/targets.hpp"
#include "syntax/highlight.hpp"
#include "syntax/limits.hpp"
#include "syntax/preprocessor.hpp"

#include <sstream>

namespace ritz::fuzz {
namespace {

/// The editor and the prompt use the lexer alone.
void lex(std::string_view input) {
    const std::string text = decode_text(std::string(input));
    is_unfinished(text);
    for (const char* file_name : {"input.edp", "input.md"}) {
        std::size_t reached = 0;
        for (const ClassifiedToken& token : classify_tokens(text, file_name)) {
            if (token.begin < reached || token.end < token.begin || token.end > text.size())
                throw std::logic_error("the tokens overlap, or leave the text");
            reached = token.end;
        }
    }
}

/// A script without the language's library, whose messages are rendered at the end.
struct Script {
    explicit Script(std::string_view input) : file(sources.add_file("input.edp", decode_text(std::string(input)))) {}

    void render_messages() const {
        for (const Diagnostic& diagnostic : diagnostics) render(diagnostic, sources);
    }

    Sources sources;
    std::int32_t file;
    ParseOptions options{{"int", "real", "complex", "bool", "string", "mesh", "mesh3", "matrix", "ofstream"}};
    std::vector<Diagnostic> diagnostics;
};

void expand_macros(std::string_view input) {
    Script script(input);
    syntax::Preprocessor tokens(script.sources, script.options, script.diagnostics);
    try {
        tokens.start(script.file);
        while (tokens.next().kind != syntax::TokenKind::end) {
        }
    } catch (const syntax::FatalMistake& mistake) {
        script.diagnostics.push_back(mistake.diagnostic);
    }
    script.render_messages();
}

void parse(std::string_view input) {
    Script script(input);
    ScriptParser(script.sources, script.options).parse(script.file, script.diagnostics);
    script.render_messages();
}

void check_types(std::string_view input) {
    std::ostringstream warnings;
    Interpreter({.threads = 1, .errors = &warnings}).check(std::string(input));
}

} // namespace

std::span<const Target> language_targets() {
    static constexpr Target targets[] = {
        {"lexer", lex}, {"macros", expand_macros}, {"parser", parse}, {"types", check_types}};
    return targets;
}

} // namespace ritz::fuzz
