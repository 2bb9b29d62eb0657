#include "syntax/parse.hpp"

#include "syntax/grammar.hpp"
#include "syntax/limits.hpp"

namespace ritz {

ast::Block parse(std::int32_t file, Sources& sources, const ParseOptions& options,
                 std::vector<Diagnostic>& diagnostics) {
    ast::Block script;
    try {
        syntax::Preprocessor tokens(file, sources, options, diagnostics);
        syntax::ParserInput input(tokens, sources, options.type_names);
        syntax::parse_statements(input, sources, diagnostics, script);
    } catch (const syntax::FatalMistake& mistake) {
        diagnostics.push_back(mistake.diagnostic);
    }
    return script;
}

} // namespace ritz
