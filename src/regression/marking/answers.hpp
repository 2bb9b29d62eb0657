// Finds named values in what a script has printed, and compares them.
#pragma once

#include "regression/comparison.hpp"

#include <vector>

namespace ritz::regression {

/// Numbers, such as `3.14`, `(1,2)` or `1 2 3`, or else words.
struct Answer {
    std::string text;
    std::vector<double> numbers;
};

/// The numbers with which `text` starts, or nothing.
std::optional<Answer> leading_numbers(std::string_view text);

std::string_view trimmed(std::string_view text);

/// Of the line that starts at `begin`, with the entries of an array, which `cout` puts on the lines after its size.
std::size_t end_of_line(std::string_view text, std::size_t begin);

struct SoughtName {
    std::string name;
    bool takes_words = false;
};

/// For each name, the values that follow it, in their order. Case, blanks and `_` do not count, and `:`, `is` or a
/// blank may stand for `=`. Only the closest spellings are taken: `max error = ` is not, where there is `error = `.
std::vector<std::vector<Answer>> find_answers(std::string_view output, const std::vector<SoughtName>& names);

/// More numbers may follow the wanted ones.
bool agrees(const Answer& given, const Answer& wanted, Tolerance tolerance);

} // namespace ritz::regression
