// Puts text and bytes into XML or HTML, so that they stay data.
#pragma once

#include <string>
#include <string_view>

namespace ritz {

/// For UTF-8, between tags or in an attribute. A character that XML cannot hold becomes U+FFFD.
std::string escape_markup(std::string_view text);

std::string base64(std::string_view bytes);

} // namespace ritz
