#include "base/platform/desktop.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

namespace ritz::platform {
namespace {

constexpr std::array display_variables{"DISPLAY", "WAYLAND_DISPLAY"};

} // namespace

bool names_display() {
    return std::ranges::any_of(display_variables, [](const char* variable) {
        const char* value = std::getenv(variable);
        return value != nullptr && *value != '\0';
    });
}

void forget_display() {
    for (const char* variable : display_variables) unsetenv(variable);
}

} // namespace ritz::platform
