// Compares the numbers in two outputs. The words between them do not count.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ritz::regression {

struct Tolerance {
    double relative = 1e-4;
    double absolute = 1e-10;
};

/// Says how the first number that disagrees does so. `<any>` in `expected` stands for one number of any value.
std::optional<std::string> first_difference(std::string_view output, std::string_view expected, Tolerance tolerance);

} // namespace ritz::regression
