#include "regression/comparison.hpp"

#include <cctype>
#include <charconv>
#include <cmath>
#include <fmt/core.h>

namespace ritz::regression {
namespace {

constexpr std::string_view wildcard = "<any>";

struct Number {
    double value = 0;
    std::string_view text;
    int line = 0;
};

class NumberReader {
public:
    NumberReader(std::string_view text, bool has_wildcards) : text_(text), has_wildcards_(has_wildcards) {}

    std::optional<Number> next() {
        for (; position_ < text_.size(); ++position_) {
            if (text_[position_] == '\n') ++line_;
            if (const std::optional<Number> number = number_here()) {
                position_ += number->text.size();
                return number;
            }
        }
        return {};
    }

private:
    bool is_letter(std::size_t position) const {
        return position < text_.size() && std::isalpha(static_cast<unsigned char>(text_[position])) != 0;
    }

    std::optional<Number> number_here() const {
        const std::string_view rest = text_.substr(position_);
        if (has_wildcards_ && rest.starts_with(wildcard)) return Number{0, wildcard, line_};
        double value = 0;
        const auto [end, problem] = std::from_chars(rest.data(), rest.data() + rest.size(), value);
        if (problem != std::errc()) return {};
        const std::string_view spelling(rest.data(), end);
        // "info" and "banana" hold no number.
        if (!std::isfinite(value) && (is_letter(position_ - 1) || is_letter(position_ + spelling.size()))) return {};
        return Number{value, spelling, line_};
    }

    std::string_view text_;
    bool has_wildcards_;
    std::size_t position_ = 0;
    int line_ = 1;
};

bool agrees(double value, double expected, Tolerance tolerance) {
    if (!std::isfinite(expected)) return value == expected || (std::isnan(value) && std::isnan(expected));
    return std::abs(value - expected) <= tolerance.absolute + tolerance.relative * std::abs(expected);
}

} // namespace

std::optional<std::string> first_difference(std::string_view output, std::string_view expected, Tolerance tolerance) {
    NumberReader printed_numbers(output, false);
    NumberReader expected_numbers(expected, true);
    for (;;) {
        const std::optional<Number> printed = printed_numbers.next();
        const std::optional<Number> wanted = expected_numbers.next();
        if (!printed && !wanted) return {};
        if (!printed)
            return fmt::format("the output ends before the {} on line {} of the record", wanted->text, wanted->line);
        if (!wanted)
            return fmt::format("line {} of the output has {}, after the last number of the record", printed->line,
                               printed->text);
        if (wanted->text != wildcard && !agrees(printed->value, wanted->value, tolerance))
            return fmt::format("line {} of the output has {}, and the record has {}", printed->line, printed->text,
                               wanted->text);
    }
}

} // namespace ritz::regression
