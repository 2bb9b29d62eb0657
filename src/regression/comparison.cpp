#include "regression/comparison.hpp"

#include <cctype>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <fmt/core.h>

namespace ritz::regression {
namespace {

constexpr std::string_view wildcard = "<any>";

struct Number {
    double value = 0;
    std::string_view text;
    int line = 0;

    bool has_digits() const { return text.find_first_of("0123456789") != std::string_view::npos; }
    /// Short enough for a message.
    std::string shown() const {
        constexpr std::size_t longest = 40;
        return std::string(text.substr(0, longest)) + (text.size() > longest ? "..." : "");
    }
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
        if (problem == std::errc::invalid_argument) return {};
        const std::string_view spelling(rest.data(), end);
        // Such as digits printed with nothing between them. To skip one and try again would take quadratic time.
        if (problem == std::errc::result_out_of_range)
            return Number{std::strtod(std::string(spelling).c_str(), nullptr), spelling, line_};
        // "info" and "banana" hold no number.
        if (!std::isfinite(value) && (is_letter(position_ - 1) || is_letter(position_ + spelling.size()))) return {};
        return Number{value, spelling, line_};
    }

    std::string_view text_;
    bool has_wildcards_;
    std::size_t position_ = 0;
    int line_ = 1;
};

bool agrees(const Number& printed, const Number& wanted, Tolerance tolerance) {
    if (std::isnan(wanted.value)) return std::isnan(printed.value);
    // Digits that overflow are all infinite, so only their spelling tells them apart.
    if (std::isinf(wanted.value))
        return printed.value == wanted.value && (printed.text == wanted.text || !wanted.has_digits());
    return std::abs(printed.value - wanted.value) <= tolerance.absolute + tolerance.relative * std::abs(wanted.value);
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
            return fmt::format("the output ends before the {} on line {} of the record", wanted->shown(), wanted->line);
        if (!wanted)
            return fmt::format("line {} of the output has {}, after the last number of the record", printed->line,
                               printed->shown());
        if (wanted->text != wildcard && !agrees(*printed, *wanted, tolerance))
            return fmt::format("line {} of the output has {}, and the record has {}", printed->line, printed->shown(),
                               wanted->shown());
    }
}

} // namespace ritz::regression
