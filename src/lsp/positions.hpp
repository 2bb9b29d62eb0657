// The protocol's places in a text: lines, and UTF-16 code units within them, both from 0.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ritz::lsp {

struct TextPosition {
    std::size_t line = 0;
    std::size_t character = 0;
};

std::size_t utf16_length(std::string_view text);

/// Positions mean the same with any line ends, so the server keeps "\n" alone.
std::string with_plain_line_ends(std::string_view text);

/// Converts between positions and bytes. What lies past the end of a line or of the text stands for that end.
class LineTable {
public:
    explicit LineTable(std::string text);

    std::size_t offset_of(TextPosition position) const;
    TextPosition position_of(std::size_t offset) const;

private:
    std::string text_;
    std::vector<std::size_t> starts_{0};
};

} // namespace ritz::lsp
