// A line of text with its subscripts and superscripts.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ritz::plot {

struct TextRun {
    /// Any bytes. They are drawn, and never interpreted.
    std::string text;
    /// Of its baseline, and of its letters, as shares of the line's size.
    double rise = 0;
    double scale = 1;
    /// It starts where the run before it started, as a superscript over a subscript.
    bool is_stacked = false;

    bool operator==(const TextRun&) const = default;
};

using Phrase = std::vector<TextRun>;

inline Phrase verbatim(std::string text) {
    return {{std::move(text)}};
}

/// `_` lowers and `^` raises the next character, number or `{group}`. Doubled, or with nothing to act on, they stand
/// for themselves.
Phrase typeset(std::string_view text);

/// "2e−7" becomes 2×10⁻⁷.
Phrase typeset_number(std::string_view label);

/// A close guess, made without fonts.
double width_of(const Phrase& phrase, double size);

} // namespace ritz::plot
