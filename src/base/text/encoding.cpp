#include "base/text/encoding.hpp"

#include <algorithm>
#include <cerrno>
#include <iconv.h>

namespace ritz {
namespace {

/// Converts to UTF-8. Returns false if some bytes are not of that encoding; each becomes U+FFFD.
bool convert(std::string_view bytes, const char* encoding, std::string& text) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    text.resize(3 * bytes.size());
    char* input = const_cast<char*>(bytes.data());
    char* output = text.data();
    std::size_t input_left = bytes.size();
    std::size_t output_left = text.size();
    bool valid = true;
    while (iconv(converter, &input, &input_left, &output, &output_left) == static_cast<std::size_t>(-1)) {
        valid = false;
        if (errno != EILSEQ && errno != EINVAL) break;
        for (const char byte : std::string_view("\uFFFD")) *output++ = byte;
        output_left -= 3;
        ++input;
        --input_left;
    }
    iconv_close(converter);
    text.resize(text.size() - output_left);
    return valid;
}

std::string to_utf8(std::string bytes) {
    bool ascii = true;
    for (const char byte : bytes) ascii &= byte > 0;
    if (ascii) return bytes;

    std::string text;
    const bool pairs = bytes.size() >= 2 && bytes.size() % 2 == 0;
    if (bytes.starts_with("\xFF\xFE") || (pairs && bytes[0] != 0 && bytes[1] == 0))
        convert(bytes, "UTF-16LE", text);
    else if (bytes.starts_with("\xFE\xFF") || (pairs && bytes[0] == 0 && bytes[1] != 0))
        convert(bytes, "UTF-16BE", text);
    else if (!convert(bytes, "UTF-8", text))
        convert(bytes, "WINDOWS-1252", text);
    if (text.starts_with("\uFEFF")) text.erase(0, 3);
    return text;
}

void unify_line_ends(std::string& text) {
    std::size_t kept = text.find('\r');
    if (kept == std::string::npos) return;
    for (std::size_t i = kept; i < text.size(); ++i) {
        const bool carriage_return = text[i] == '\r';
        text[kept++] = carriage_return ? '\n' : text[i];
        if (carriage_return && text[i + 1] == '\n') ++i;
    }
    text.resize(kept);
}

} // namespace

std::string decode_text(std::string bytes) {
    std::string text = to_utf8(std::move(bytes));
    unify_line_ends(text);
    return text;
}

std::size_t count_characters(std::string_view text) {
    return std::count_if(text.begin(), text.end(), starts_character);
}

std::size_t next_boundary(std::string_view text, std::size_t position) {
    while (position < text.size() && !starts_character(text[position])) ++position;
    return std::min(position, text.size());
}

} // namespace ritz
