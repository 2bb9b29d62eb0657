#include "base/text/spreadsheet.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// Whether a spreadsheet would take it for a formula, or make another number or a date of it.
bool would_be_changed(std::string_view text) {
    constexpr std::size_t exact_digits = 11;
    text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
    text = text.substr(0, text.find_last_not_of(' ') + 1);
    if (text.find_first_of("=+-@") == 0) return true;
    const bool is_plain_number = text.find_first_not_of("0123456789") == std::string_view::npos &&
                                 !text.starts_with('0') && text.size() <= exact_digits;
    return !is_plain_number && text.find_first_of("0123456789") == 0 &&
           text.find_first_not_of("0123456789eE.,:/%+- ") == std::string_view::npos;
}

} // namespace

std::string text_cell(std::string text) {
    std::ranges::replace_if(text, [](unsigned char byte) { return byte < ' '; }, ' ');
    if (would_be_changed(text)) text.insert(0, "'");
    // A spreadsheet that expects `;` between the columns starts a cell after each.
    for (std::size_t cut = text.find(';'); cut != std::string::npos; cut = text.find(';', cut + 1))
        if (const std::size_t next = text.find_first_not_of(" \"", cut + 1);
            text.find_first_of("=+-@", cut) == next && next != std::string::npos)
            text.insert(cut + 1, "'");
    if (text.find_first_of(",;\"") == std::string::npos) return text;
    std::string quoted = "\"";
    for (const char byte : text) quoted.append(byte == '"' ? 2 : 1, byte);
    return quoted + '"';
}

} // namespace ritz
