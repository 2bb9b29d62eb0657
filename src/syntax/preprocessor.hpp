// Gives a script's tokens with its includes read and its macros expanded. Each keeps the place it came from.
#pragma once

#include "syntax/conditions.hpp"
#include "syntax/parse.hpp"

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
    /// Follows `load "PETSc"` and `load "PETSc-complex"`, which say what type `PetscScalar` is.
    Token with_petsc_scalar(Token token);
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
    bool follows_load_ = false;
    /// Empty until PETSc is loaded.
    std::string_view petsc_scalar_;
};

} // namespace ritz::syntax
