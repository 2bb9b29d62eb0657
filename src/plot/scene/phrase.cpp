#include "plot/scene/phrase.hpp"

#include "base/text/encoding.hpp"

#include <algorithm>
#include <fmt/core.h>
#include <utility>

namespace ritz::plot {
namespace {

constexpr double script_scale = 0.72;
constexpr double superscript_rise = 0.42;
constexpr double subscript_rise = -0.2;
/// Reached at the fifth level, beyond which nothing could be read.
constexpr double least_scale = 0.25;
constexpr std::string_view digits = "0123456789";

/// The size of the group, the signed number or the character that the text starts with. Zero if there is none.
std::size_t operand_size(std::string_view text) {
    if (text.empty() || text[0] == ' ') return 0;
    if (text[0] == '{') {
        int depth = 0;
        for (std::size_t i = 0; i < text.size(); ++i) {
            depth += text[i] == '{' ? 1 : text[i] == '}' ? -1 : 0;
            if (depth == 0) return i + 1;
        }
        return 0;
    }
    const std::size_t sign = text[0] == '-' || text[0] == '+' ? 1 : 0;
    const std::size_t end = std::min(text.find_first_not_of(digits, sign), text.size());
    return end > sign ? end : next_boundary(text, 1);
}

void add_runs(std::string_view text, double rise, double scale, Phrase& phrase) {
    bool is_open = false;
    // The mark of the script that has just ended, if that is one run.
    char last_mark = 0;
    for (std::size_t i = 0; i < text.size();) {
        const char mark = text[i++];
        const bool is_mark = (mark == '_' || mark == '^') && scale > least_scale;
        const bool is_doubled = is_mark && i < text.size() && text[i] == mark;
        const std::size_t size = is_mark && !is_doubled ? operand_size(text.substr(i)) : 0;
        if (size == 0) {
            if (!std::exchange(is_open, true)) phrase.push_back({"", rise, scale});
            phrase.back().text += mark == '-' && scale < 1 ? "−" : std::string(1, mark);
            i += is_doubled ? 1 : 0;
            last_mark = 0;
            continue;
        }
        const std::size_t first = phrase.size();
        add_runs(text[i] == '{' ? text.substr(i + 1, size - 2) : text.substr(i, size),
                 rise + scale * (mark == '^' ? superscript_rise : subscript_rise), scale * script_scale, phrase);
        const bool stacks = phrase.size() > first && last_mark != 0 && last_mark != mark;
        if (stacks) phrase[first].is_stacked = true;
        last_mark = phrase.size() == first + 1 && !stacks ? mark : '\0';
        is_open = false;
        i += size;
    }
}

/// In DejaVu Sans, for a size of 1, from the first byte of a character.
double letter_width(unsigned char byte) {
    constexpr unsigned char first_ideograph = 0xe3;
    constexpr unsigned char first_symbol = 0xe2;
    if (byte >= first_symbol) return byte >= first_ideograph ? 1 : 0.84;
    const auto is_among = [&](std::string_view letters) { return letters.find(char(byte)) != std::string_view::npos; };
    if (is_among(" .,:;'|!()[]/-fijlrtIJ")) return 0.35;
    if (is_among("mwMW%@=+<>^")) return 0.9;
    return byte >= 'A' && byte <= 'Z' ? 0.7 : 0.635;
}

} // namespace

Phrase typeset(std::string_view text) {
    Phrase phrase;
    // No page could show more, and the search for closing braces is quadratic at worst.
    constexpr std::size_t longest = 1000;
    add_runs(text.substr(0, next_boundary(text, longest)), 0, 1, phrase);
    return phrase;
}

Phrase typeset_number(std::string_view label) {
    const std::size_t mark = label.find('e');
    if (mark == std::string_view::npos) return typeset(label);
    return typeset(fmt::format("{}×10^{{{}}}", label.substr(0, mark), label.substr(mark + 1)));
}

double width_of(const Phrase& phrase, double size) {
    double start = 0;
    double end = 0;
    for (const TextRun& run : phrase) {
        if (!run.is_stacked) start = end;
        double width = 0;
        for (const char byte : run.text) width += starts_character(byte) ? letter_width(byte) : 0;
        end = std::max(end, start + run.scale * width);
    }
    return size * end;
}

} // namespace ritz::plot
