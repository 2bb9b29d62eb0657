// Text is UTF-8 throughout. This brings other encodings to it, and finds where its characters start.
#pragma once

#include <string>
#include <string_view>

namespace ritz {

/// UTF-8 with "\n" line ends and no byte-order mark, from UTF-8, UTF-16 or Windows-1252 (which holds Latin-1) with
/// any line ends.
std::string decode_text(std::string bytes);

inline bool starts_character(char byte) {
    return (byte & 0xC0) != 0x80;
}

std::size_t count_characters(std::string_view text);

/// The first boundary between characters that is not before `position`; at most the text's size.
std::size_t next_boundary(std::string_view text, std::size_t position);

} // namespace ritz
