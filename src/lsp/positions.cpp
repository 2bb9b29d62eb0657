#include "lsp/positions.hpp"

#include "base/text/encoding.hpp"

#include <algorithm>

namespace ritz::lsp {
namespace {

/// A character of four bytes is a pair of surrogates.
std::size_t units_of(char byte) {
    return !starts_character(byte) ? 0 : static_cast<unsigned char>(byte) >= 0xF0 ? 2 : 1;
}

} // namespace

std::size_t utf16_length(std::string_view text) {
    std::size_t units = 0;
    for (const char byte : text) units += units_of(byte);
    return units;
}

std::string with_plain_line_ends(std::string_view text) {
    std::string plain;
    for (std::size_t i = 0; i < text.size(); ++i)
        if (!text.substr(i).starts_with("\r\n")) plain += text[i] == '\r' ? '\n' : text[i];
    return plain;
}

LineTable::LineTable(std::string text) : text_(std::move(text)) {
    for (std::size_t end = text_.find('\n'); end != std::string::npos; end = text_.find('\n', end + 1))
        starts_.push_back(end + 1);
}

std::size_t LineTable::offset_of(TextPosition position) const {
    if (position.line >= starts_.size()) return text_.size();
    std::size_t offset = starts_[position.line];
    for (std::size_t units = 0; units < position.character && offset < text_.size() && text_[offset] != '\n';) {
        units += units_of(text_[offset]);
        offset = next_boundary(text_, offset + 1);
    }
    return offset;
}

TextPosition LineTable::position_of(std::size_t offset) const {
    offset = std::min(offset, text_.size());
    const std::size_t line = std::ranges::upper_bound(starts_, offset) - starts_.begin() - 1;
    return {line, utf16_length(std::string_view(text_).substr(starts_[line], offset - starts_[line]))};
}

} // namespace ritz::lsp
