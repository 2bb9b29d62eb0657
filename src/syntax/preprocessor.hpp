// Gives a script's tokens with its includes read and its macros expanded. Each keeps the place it came from.
#pragma once

#include "syntax/conditions.hpp"
#include "syntax/parse.hpp"
#include <array>

namespace ritz::syntax {

class Preprocessor {
public:
    Preprocessor(Sources& sources, const ParseOptions& options, std::vector<Diagnostic>& diagnostics);

    /// Drops what is left of an earlier text, but for its top-level macros.
    void start(std::int32_t file);
    /// Never a comment or a blank.
    Token next();

    /// Optional: these are told of what leaves no token.
    std::function<void(const Macro&)> on_macro;
    std::function<void(Location directive, std::int32_t file)> on_include;

private:
    void define(Macro macro);
    /// The next token with macros and `FILE`, `LINE` replaced, but no directive followed.
    Token next_expanded();
    /// Remembers a token that is handed on. `load "PETSc"` and `load "PETSc-complex"` say what type `PetscScalar` is.
    Token note(Token token);
    /// Whether the macro's name, which has just been read, is being declared or used as a variable.
    bool is_other_use(const Macro& macro) const;
    Token stringify(const Token& directive);
    Token string_token(std::string_view value, const Token& origin);
    void include(const Token& directive);
    std::string find_include(const std::string& name, Location place) const;

    Sources& sources_;
    const ParseOptions& options_;
    TokenStack input_;
    Macros macros_;
    Conditions conditions_;
    std::unordered_map<std::string, std::int32_t> included_files_;
    /// The latest first, and enough for `real[int]`.
    std::array<std::string, 4> last_words_;
    /// Empty until PETSc is loaded.
    std::string_view petsc_scalar_;
};

} // namespace ritz::syntax
