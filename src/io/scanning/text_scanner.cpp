#include "io/scanning/text_scanner.hpp"

#include "base/error.hpp"
#include "base/text/encoding.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace ritz {
namespace {

template <class Number>
bool parse(std::string_view word, Number& value) {
    if (word.starts_with('+')) word.remove_prefix(1);
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    return error == std::errc() && end == word.data() + word.size();
}

/// Also with Fortran's exponent.
bool parse_real(std::string_view word, double& value) {
    if (parse(word, value)) return true;
    const std::size_t exponent = word.find_first_of("dD");
    if (exponent == std::string_view::npos) return false;
    std::string copy(word);
    copy[exponent] = 'e';
    return parse(copy, value);
}

/// Enough of a word to recognise it, without the control characters of a binary file.
std::string excerpt(std::string_view word) {
    const std::size_t size = next_boundary(word, 40);
    std::string shown(word.substr(0, size));
    std::replace_if(shown.begin(), shown.end(), [](unsigned char byte) { return byte < ' ' || byte == 0x7F; }, '?');
    return size < word.size() ? shown + "..." : shown;
}

} // namespace

std::size_t TextScanner::blank_length(std::size_t at) const {
    const auto byte = static_cast<unsigned char>(text_[at]);
    // 0x1A ends a file written under DOS.
    if (byte < 0x80) return byte == ' ' || (byte >= '\t' && byte <= '\r') || byte == 0x1A ? 1 : 0;
    for (const std::string_view blank : {"\u00A0", "\u2007", "\u2009", "\u202F", "\u200B", "\u3000", "\uFEFF"})
        if (text_.substr(at).starts_with(blank)) return blank.size();
    return 0;
}

bool TextScanner::at_end() {
    while (position_ < text_.size()) {
        if (const std::size_t blank = blank_length(position_))
            position_ += blank;
        else if (text_[position_] == '#')
            position_ = std::min(text_.find('\n', position_), text_.size());
        else
            return false;
    }
    return true;
}

bool TextScanner::at_line_end() const {
    std::size_t at = position_;
    while (at < text_.size() && text_[at] != '\n' && blank_length(at) > 0) at += blank_length(at);
    return at == text_.size() || text_[at] == '\n' || text_[at] == '#';
}

std::string_view TextScanner::peek() {
    if (at_end()) return {};
    std::size_t end = position_;
    if (text_[end] == '"') end = std::min(text_.find_first_of("\"\n", end + 1), text_.size());
    while (end < text_.size() && blank_length(end) == 0) ++end;
    return text_.substr(position_, end - position_);
}

std::string_view TextScanner::word(std::string_view what) {
    const std::string_view next = peek();
    if (next.empty()) {
        if (position_ == 0) fail("`{}` is empty", path_);
        position_ = text_.find_last_not_of(" \t\n") + 1;
        reject(record_.count > 0 ? fmt::format("the file ends before {} {} of {} is complete", record_.item,
                                               record_.number + 1, record_.count)
                                 : fmt::format("the file ends where {} should be", what),
               "the file is truncated, or a count in it is too large");
    }
    position_ += next.size();
    return next;
}

std::string_view TextScanner::line() {
    const std::size_t end = std::min(text_.find('\n', position_), text_.size());
    const std::string_view rest = text_.substr(position_, end - position_);
    position_ = std::min(end + 1, text_.size());
    return rest;
}

double TextScanner::real(std::string_view what) {
    const std::string_view next = word(what);
    double number = 0;
    if (!parse_real(next, number) || !std::isfinite(number)) reject_number(next, what);
    return number;
}

double TextScanner::value(std::string_view what) {
    const std::string_view next = word(what);
    double number = 0;
    if (!parse_real(next, number)) reject_number(next, what);
    return number;
}

int TextScanner::integer(std::string_view what) {
    const std::string_view next = word(what);
    int value = 0;
    if (!parse(next, value)) reject_number(next, what);
    return value;
}

Index TextScanner::count(std::string_view items) {
    record_ = {};
    const Index number = integer(fmt::format("the number of {}", items));
    if (number < 0) reject(fmt::format("the number of {} is negative: {}", items, number));
    return number;
}

void TextScanner::reject(const std::string& cause, const std::string& help) const {
    const auto line = 1 + std::count(text_.begin(), text_.begin() + position_, '\n');
    throw Error(fmt::format("`{}`, line {}: {}", path_, line, cause), help);
}

void TextScanner::reject_number(std::string_view word, std::string_view what) const {
    const auto has = [&](std::string_view part) { return word.find(part) != std::string_view::npos; };
    const std::string found = fmt::format("expected {}, found `{}`", what, excerpt(word));
    if (has("\u2212") || has("\u2013") || has("\u2014") || has("\u2010") || has("\u2011"))
        reject(found + ", with a typographic minus", "write the minus sign as the keyboard's `-`");
    if (has(";") || word.ends_with(',') || std::count(word.begin(), word.end(), ',') > 1 || (has(",") && has(".")))
        reject(found, "separate numbers with spaces, not with commas or semicolons");
    if (has(",")) reject(found + ", with a decimal comma", "write `0.5`, not `0,5`, and separate numbers with spaces");
    if (double value = 0; parse(word, value) && std::isfinite(value))
        reject(found + (has(".") ? ", which is not a whole number" : ", which is not a whole number of usual size"),
               "a count earlier in the file may be wrong, or a line may have too many or too few numbers");
    reject(found);
}

} // namespace ritz
