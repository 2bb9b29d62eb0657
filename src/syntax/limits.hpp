// How far a script may nest and expand. Each limit is far above real use; past it, parsing stops at once.
#pragma once

#include "base/diagnostic.hpp"

#include <cstddef>

namespace ritz::syntax {

/// The compiler and the tree's destructors recurse this deep. A sum of n terms is n levels.
inline constexpr int max_tree_height = 2048;
inline constexpr std::size_t max_open_brackets = 500;
/// Macros within macros.
inline constexpr int max_macro_depth = 200;
/// Of all the macros and repeated includes of a script together.
inline constexpr std::size_t max_expanded_tokens = 2'000'000;
inline constexpr int max_include_depth = 50;
inline constexpr std::size_t max_errors = 20;

/// Thrown at a mistake after which nothing more can be understood.
struct FatalMistake {
    Diagnostic diagnostic;
};

} // namespace ritz::syntax
