#include "lsp/help_text.hpp"

#include <cctype>
#include <fmt/core.h>

namespace ritz::lsp {
namespace {

std::string escaped(std::string_view text) {
    std::string plain;
    for (const char byte : text) {
        if (std::ispunct(static_cast<unsigned char>(byte)) != 0) plain += '\\';
        plain += byte;
    }
    return plain;
}

std::string code_block(const std::string& lines) {
    std::string fence = "```";
    while (lines.find(fence) != std::string::npos) fence += '`';
    return fmt::format("{0}freefem\n{1}{0}\n", fence, lines);
}

} // namespace

std::string help_text(const analysis::HelpEntries& entries, bool as_markdown) {
    std::string text, signatures;
    for (auto entry = entries.begin(); entry != entries.end(); ++entry) {
        signatures += entry->signature + '\n';
        if (entry + 1 != entries.end() && entry[1].help == entry->help) continue;
        const bool is_comment = entry->topic.empty();
        text += as_markdown ? code_block(signatures) : signatures;
        text += (as_markdown && is_comment ? escaped(entry->help) : entry->help) + "\n\n";
        signatures.clear();
    }
    return text.substr(0, text.find_last_not_of('\n') + 1);
}

} // namespace ritz::lsp
