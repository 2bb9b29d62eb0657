// What FreeFEM 4.15 has and Ritz does not. A script that uses it is told so, and not that it has a typing mistake.
#pragma once

#include "base/diagnostic.hpp"

#include <optional>
#include <span>

namespace ritz {

/// Each list has spaces between its words.
struct MissingFeature {
    /// What to do without it.
    std::string_view advice;
    std::string_view plugins, includes, types, names;
    /// The functions and declarations that lack these options.
    std::string_view owners, options;
};

std::span<const MissingFeature> missing_features();

// These give the error for a use at `place`, if the table has the word.

std::optional<Diagnostic> missing_plugin(std::string_view name, Location place);
std::optional<Diagnostic> missing_include(std::string_view name, Location place);
std::optional<Diagnostic> missing_type(std::string_view name, Location place);
std::optional<Diagnostic> missing_name(std::string_view name, Location place);
std::optional<Diagnostic> missing_option(std::string_view owner, std::string_view name, Location place);

} // namespace ritz
