// Any bytes, as a script: each stage gives messages that can be shown, and nothing worse.
#include "analysis/assistant.hpp"
#include "api/ritz.hpp"
#include "base/files/files.hpp"
#include "fuzz/targets.hpp"
#include "lsp/framing.hpp"
#include "lsp/server.hpp"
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

/// The cursor is at the end, and after the first `.` and the first `,`.
void assist(std::string_view input) {
    const std::string text = decode_text(std::string(input));
    const analysis::Assistant assistant({.open = {{"input.edp", text}}}, "input.edp", "input.edp");
    assistant.outline();
    for (const std::size_t offset : {text.size(), text.find('.') + 1, text.find(',') + 1}) {
        assistant.complete(offset);
        assistant.explain(offset);
        assistant.signatures(offset);
        assistant.definitions(offset);
    }
}

#ifdef RITZ_HAS_LANGUAGE_SERVER
/// First each line is a message with a good header, as few mutations keep a length right. Then all is a raw stream.
void converse(std::string_view input) {
    lsp::Server server({}, [](std::string_view /*reply*/) {});
    server.receive(lsp::framed(R"({"jsonrpc": "2.0", "id": 0, "method": "initialize"})"));
    std::istringstream lines{std::string(input)};
    for (std::string line; std::getline(lines, line);) server.receive(lsp::framed(line));
    server.receive(input);
    server.check();
}
#endif

} // namespace

std::span<const Target> language_targets() {
    static constexpr Target targets[] = {
        {"lexer", lex},       {"macros", expand_macros}, {"parser", parse}, {"types", check_types}, {"names", assist},
#ifdef RITZ_HAS_LANGUAGE_SERVER
        {"server", converse},
#endif
    };
    return targets;
}

} // namespace ritz::fuzz
