// The values of numbers and strings as a script writes them.
#pragma once

#include "base/numbers.hpp"

#include <optional>
#include <string>
#include <string_view>

namespace ritz::syntax {

/// Empty if it is too large.
std::optional<Integer> integer_value(std::string_view digits);
/// Infinite or zero beyond the range of a double.
double real_value(std::string_view spelling);

/// A string literal's value.
std::string unquote(std::string_view literal);
/// The literal that has this value.
std::string quote(std::string_view value);

} // namespace ritz::syntax
