#include "base/text/markup.hpp"

#include <fmt/core.h>

namespace ritz {

std::string escape_markup(std::string_view text) {
    std::string safe;
    for (const char byte : text) {
        if (byte == '<' || byte == '>' || byte == '&' || byte == '"')
            safe += fmt::format("&#{};", static_cast<int>(byte));
        else if (static_cast<unsigned char>(byte) < ' ' && byte != '\n' && byte != '\t')
            safe += "\uFFFD";
        else
            safe += byte;
        if (safe.ends_with("\xEF\xBF\xBE") || safe.ends_with("\xEF\xBF\xBF")) safe.back() = '\xBD';
    }
    return safe;
}

std::string base64(std::string_view bytes) {
    constexpr std::string_view alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string text;
    for (std::size_t first = 0; first < bytes.size(); first += 3) {
        const std::string_view group = bytes.substr(first, 3);
        unsigned bits = 0;
        for (std::size_t i = 0; i < group.size(); ++i) bits |= static_cast<unsigned char>(group[i]) << (16 - 8 * i);
        for (std::size_t i = 0; i < 4; ++i) text += i <= group.size() ? alphabet[bits >> (18 - 6 * i) & 63] : '=';
    }
    return text;
}

} // namespace ritz
