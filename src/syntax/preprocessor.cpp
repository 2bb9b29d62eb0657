#include "syntax/preprocessor.hpp"

#include "base/files/files.hpp"
#include "base/files/same_file.hpp"
#include "syntax/limits.hpp"
#include "syntax/literals.hpp"
#include "syntax/missing.hpp"

#include <algorithm>
#include <filesystem>

namespace ritz::syntax {

namespace fs = std::filesystem;

namespace {

/// Null unless an editor has one.
const std::string* unsaved_text(const std::string& path, const ParseOptions& options) {
    for (const auto& [file, text] : options.unsaved_files)
        if (is_same_file(file, path)) return &text;
    return nullptr;
}

} // namespace

Preprocessor::Preprocessor(Sources& sources, const ParseOptions& options, std::vector<Diagnostic>& diagnostics)
    : sources_(sources), options_(options),
      input_(sources, [this](std::string name) { return macros_.replaced(std::move(name)); }),
      macros_(input_, sources, diagnostics), conditions_(input_, macros_) {}

void Preprocessor::start(std::int32_t file) {
    input_.clear();
    conditions_.clear();
    macros_.start_text();
    included_files_.clear();
    for (const auto& [name, body] : options_.definitions) define(macros_.from_command_line(name, body));
    input_.push_file(file);
}

void Preprocessor::define(Macro macro) {
    macro.gives_way = !options_.library_folder.empty() &&
                      sources_.file(macro.name.location.file).name.starts_with(options_.library_folder);
    if (on_macro) on_macro(macro);
    macros_.define(std::move(macro));
}

Token Preprocessor::next() {
    for (;;) {
        const Token token = next_expanded();
        if (token.kind == TokenKind::blank) continue;
        if (token.is("macro") || token.is("NewMacro")) {
            define(macros_.read_definition(token));
        } else if (token.is("IFMACRO") || token.is("ELSEIFMACRO") || token.is("ENDIFMACRO")) {
            conditions_.follow(token);
        } else if (token.is("include")) {
            include(token);
        } else if (token.is("EndMacro")) {
            throw FatalMistake{{token.location, "this `EndMacro` has no `NewMacro`"}};
        } else {
            if (token.is("{")) macros_.open_block();
            if (token.is("}")) macros_.close_block();
            if (token.kind == TokenKind::end) conditions_.require_all_closed();
            return token.is("Stringification") ? stringify(token) : note(token);
        }
    }
}

Token Preprocessor::note(Token token) {
    if (last_words_[0] == "load" && token.kind == TokenKind::string) {
        const std::string plugin = fs::path(unquote(token.text)).stem();
        if (plugin == "PETSc" || plugin == "SLEPc") petsc_scalar_ = "real";
        if (plugin == "PETSc-complex" || plugin == "SLEPc-complex") petsc_scalar_ = "complex";
    }
    if (!petsc_scalar_.empty() && token.is("PetscScalar")) token.text = petsc_scalar_;
    std::shift_right(last_words_.begin(), last_words_.end(), 1);
    last_words_[0] = token.kind == TokenKind::string ? "" : token.text;
    return token;
}

bool Preprocessor::is_other_use(const Macro& macro) const {
    const auto is_type = [&](const std::string& word) { return std::ranges::count(options_.type_names, word) > 0; };
    if (is_type(last_words_[0]) || (last_words_[0] == "]" && is_type(last_words_[3]))) return true;
    const std::span<const Token> ahead = input_.ahead();
    const auto next = std::ranges::find_if(ahead, [](const Token& token) { return token.kind != TokenKind::blank; });
    if (next == ahead.end()) return false;
    return macro.parameters.empty() ? next->is("=") : !next->is("(");
}

Token Preprocessor::next_expanded() {
    for (;;) {
        Token token = input_.take();
        if (token.kind != TokenKind::name) return token;
        if (const Macro* macro = macros_.find(token.text);
            macro != nullptr && macro->gives_way && is_other_use(*macro)) {
            macros_.forget(token.text);
        } else if (macro != nullptr) {
            if (macros_.expand(*macro, token)) continue;
            token.kind = TokenKind::reported;
        } else if (token.is("FILE")) {
            return string_token(sources_.file(token.location.file).name, token);
        } else if (token.is("LINE")) {
            token.kind = TokenKind::number;
            token.text = input_.keep(std::to_string(sources_.position(token.location).line), token.location);
        }
        return token;
    }
}

Token Preprocessor::string_token(std::string_view value, const Token& origin) {
    return {TokenKind::string, input_.keep(quote(value), origin.location), origin.space, origin.location};
}

Token Preprocessor::stringify(const Token& directive) {
    std::string text;
    if (input_.take_visible().is("(")) {
        int open_parentheses = 1;
        for (Token token = next_expanded(); token.kind != TokenKind::end; token = next_expanded()) {
            text += token.space;
            if (token.is("(")) ++open_parentheses;
            if (token.is(")") && --open_parentheses == 0) {
                Token whole = directive;
                whole.location = sources_.join(directive.location, token.location);
                return string_token(text, whole);
            }
            text += token.text;
        }
    }
    throw FatalMistake{{directive.location, "`Stringification` needs its text between `(` and `)`"}};
}

std::string Preprocessor::find_include(const std::string& name, Location place) const {
    std::vector<fs::path> folders{options_.working_folder, fs::path(sources_.file(place.file).name).parent_path()};
    folders.insert(folders.end(), options_.include_folders.begin(), options_.include_folders.end());
    std::error_code ignored;
    for (const fs::path& folder : folders)
        if (const fs::path path = folder / name;
            fs::is_regular_file(path, ignored) || unsaved_text(path, options_) != nullptr)
            return path.string();

    if (const auto missing = missing_include(name, place)) throw FatalMistake{*missing};
    std::vector<std::string> files;
    for (const fs::path& folder : folders)
        for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, ignored))
            files.push_back(entry.path().filename().string());
    const std::string near = nearest_name(name, files);
    throw FatalMistake{{place, fmt::format("cannot find the file `{}` to include", name),
                        near.empty() ? "it is looked for in the working folder, beside the including file, in "
                                       "FF_INCLUDEPATH and in Ritz's library"
                                     : fmt::format("did you mean `{}`?", near)}};
}

void Preprocessor::include(const Token& directive) {
    Token name = next_expanded();
    while (name.kind == TokenKind::blank) name = next_expanded();
    if (name.is("Stringification")) name = stringify(name);
    if (name.kind != TokenKind::string)
        throw FatalMistake{{directive.location, "`include` needs a file's name between straight double quotes",
                            "write `include \"name.idp\"`"}};
    const Location place = sources_.join(directive.location, name.location);
    const std::string path = find_include(unquote(name.text), place);
    if (input_.include_depth() > max_include_depth)
        throw FatalMistake{{place, fmt::format("files include each other more than {} levels deep", max_include_depth),
                            fmt::format("does `{}` include itself?", path)}};

    auto [known, is_new] = included_files_.try_emplace(path);
    if (is_new) {
        try {
            const std::string* unsaved = unsaved_text(path, options_);
            known->second = sources_.add_file(path, unsaved != nullptr ? *unsaved : read_text(path));
        } catch (const Error& error) {
            throw FatalMistake{{place, error.what(), error.help()}};
        }
    } else {
        // Looking for the file and reading its tokens again is what repeated includes cost.
        constexpr std::size_t cost_of_search = 100;
        constexpr std::size_t bytes_per_token = 4;
        input_.count_expanded(cost_of_search + sources_.file(known->second).text.size() / bytes_per_token, 0, place);
    }
    if (on_include) on_include(place, known->second);
    input_.push_file(known->second);
}

} // namespace ritz::syntax
