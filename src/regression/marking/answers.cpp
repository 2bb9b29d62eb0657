#include "regression/marking/answers.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <deque>

namespace ritz::regression {
namespace {

constexpr std::string_view blanks = " \t\r";

bool is_in_word(char byte) {
    return std::isalnum(static_cast<unsigned char>(byte)) != 0 || byte == '_' || (byte & 0x80) != 0;
}

bool same_letter(char a, char b) {
    return std::tolower(static_cast<unsigned char>(a)) == std::tolower(static_cast<unsigned char>(b));
}

std::string_view without_end(std::string_view text, std::string_view characters) {
    return text.substr(0, text.find_last_not_of(characters) + 1);
}

/// Takes a number off the front.
std::optional<double> take_number(std::string_view& text) {
    const std::string_view digits = text.substr(text.starts_with('+') ? 1 : 0);
    double value = 0;
    const auto [end, problem] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    const std::string_view rest(end, digits.data() + digits.size());
    // "info" and "nano" are no numbers.
    if (problem != std::errc() || (!std::isfinite(value) && !rest.empty() && is_in_word(rest.front()))) return {};
    text = rest;
    return value;
}

/// How well a name fits the text before a value. The lower the better.
struct Fit {
    /// Other words lead up to it, as in `max error`.
    bool is_part = false;
    bool lacks_sign = false;
    bool differs_in_case = false;

    auto operator<=>(const Fit&) const = default;
};

/// Whether what follows `before` is a label of its own: at the start of a line, or after another answer.
bool starts_label(std::string_view before) {
    before = without_end(before, blanks);
    if (before.empty() || !is_in_word(before.back())) return true;
    const std::string_view last_word = before.substr(before.find_last_of(" \t=:") + 1);
    return leading_numbers(last_word).has_value();
}

/// None unless `label` ends with the name.
std::optional<Fit> fit_of(std::string_view label, std::string_view name) {
    constexpr std::string_view ignored = " \t_";
    Fit fit;
    for (name = without_end(name, ignored); !name.empty(); name = without_end(name, ignored)) {
        label = without_end(label, ignored);
        if (label.empty() || !same_letter(label.back(), name.back())) return {};
        fit.differs_in_case |= label.back() != name.back();
        label.remove_suffix(1);
        name.remove_suffix(1);
    }
    if (!label.empty() && (is_in_word(label.back()) || label.back() == '.')) return {};
    fit.is_part = !starts_label(label);
    return fit;
}

/// For `area (m2)` and `area [m2]`.
std::optional<Fit> fit_before_unit(std::string_view label, std::string_view name) {
    constexpr std::size_t longest_unit = 30;
    if (!label.ends_with(')') && !label.ends_with(']')) return {};
    const std::size_t from = label.size() - std::min(label.size(), longest_unit);
    const std::size_t unit = label.substr(from).rfind(label.ends_with(')') ? " (" : " [");
    std::optional<Fit> fit = unit != std::string_view::npos ? fit_of(label.substr(0, from + unit), name) : std::nullopt;
    if (fit) fit->is_part = true;
    return fit;
}

class AnswerSearch {
public:
    explicit AnswerSearch(const std::vector<SoughtName>& names) : names_(names), found_(names.size()) {}

    void read_line(std::string_view line) {
        for (std::size_t start = 1; start < line.size(); ++start) {
            const char before = line[start - 1];
            const bool follows_gap = std::string_view(" \t=:>").find(before) != std::string_view::npos;
            if (follows_gap && std::string_view(" \t=").find(line[start]) == std::string_view::npos)
                read_value(line.substr(0, start), line.substr(start));
        }
    }

    std::vector<std::vector<Answer>> answers() const {
        std::vector<std::vector<Answer>> all;
        for (const Found& found : found_) all.emplace_back(found.answers.begin(), found.answers.end());
        return all;
    }

private:
    struct Found {
        std::optional<Fit> fit;
        std::deque<Answer> answers;
    };

    static std::string_view without_signs(std::string_view label) {
        for (const std::string_view sign : {"=", "=", ":", "->", "=>", "≈", " is"})
            if (label.ends_with(sign)) label = without_end(label.substr(0, label.size() - sign.size()), blanks);
        return label;
    }

    /// The value goes to the longest name that fits, so that `L2 error` is not taken for `error`.
    void read_value(std::string_view before, std::string_view rest) {
        before = without_end(before, blanks);
        const std::string_view label = without_signs(before);
        std::optional<std::pair<std::ptrdiff_t, Fit>> best;
        std::size_t owner = 0;
        for (std::size_t i = 0; i < names_.size(); ++i) {
            std::optional<Fit> fit = fit_of(label, names_[i].name);
            if (!fit) fit = fit_before_unit(label, names_[i].name);
            if (!fit || (best && std::pair(-std::ssize(names_[i].name), *fit) >= *best)) continue;
            best = {-std::ssize(names_[i].name), *fit};
            owner = i;
        }
        if (!best) return;
        Fit fit = best->second;
        fit.lacks_sign = label.size() == before.size();
        constexpr std::size_t longest_words = 1000;
        if (names_[owner].takes_words && !fit.lacks_sign)
            add(found_[owner], fit, {std::string(trimmed(rest.substr(0, longest_words)))});
        else if (std::optional<Answer> answer = leading_numbers(rest))
            add(found_[owner], fit, std::move(*answer));
    }

    static void add(Found& found, Fit fit, Answer answer) {
        constexpr std::size_t most_kept = 10'000;
        if (found.fit && fit > *found.fit) return;
        if (found.fit != fit) found = {fit};
        found.answers.push_back(std::move(answer));
        if (found.answers.size() > most_kept) found.answers.pop_front();
    }

    const std::vector<SoughtName>& names_;
    std::vector<Found> found_;
};

} // namespace

std::string_view trimmed(std::string_view text) {
    text = without_end(text, blanks);
    return text.substr(std::min(text.find_first_not_of(blanks), text.size()));
}

std::size_t end_of_line(std::string_view text, std::size_t begin) {
    std::size_t end = std::min(text.find('\n', begin), text.size());
    if (end == begin || text[end - 1] != '\t') return end;
    while (text.substr(end).starts_with("\n\t")) {
        const std::size_t next = std::min(text.find('\n', end + 1), text.size());
        if (!leading_numbers(text.substr(end + 1, next - end - 1))) break;
        end = next;
    }
    return end;
}

std::optional<Answer> leading_numbers(std::string_view text) {
    text = trimmed(text);
    const bool is_bracketed = text.starts_with('(') || text.starts_with('[');
    const std::string_view gaps = is_bracketed ? " \t,()[]" : " \t\n";
    Answer answer;
    for (std::string_view rest = text;;) {
        const std::size_t gap = std::min(rest.find_first_not_of(gaps), rest.size());
        rest.remove_prefix(gap);
        const std::optional<double> number = gap > 0 || answer.numbers.empty() ? take_number(rest) : std::nullopt;
        if (!number) break;
        answer.numbers.push_back(*number);
        const bool closes = is_bracketed && (rest.starts_with(')') || rest.starts_with(']'));
        answer.text.append(
            text.substr(answer.text.size(), text.size() - rest.size() + (closes ? 1 : 0) - answer.text.size()));
    }
    return answer.numbers.empty() ? std::nullopt : std::optional(answer);
}

std::vector<std::vector<Answer>> find_answers(std::string_view output, const std::vector<SoughtName>& names) {
    AnswerSearch search(names);
    for (std::size_t begin = 0; begin < output.size();) {
        const std::size_t end = end_of_line(output, begin);
        search.read_line(output.substr(begin, end - begin));
        begin = end + 1;
    }
    return search.answers();
}

bool agrees(const Answer& given, const Answer& wanted, Tolerance tolerance) {
    if (wanted.numbers.empty()) return std::ranges::equal(given.text, wanted.text, same_letter);
    const auto is_close = [&](double right, double value) {
        return value == right || (std::isnan(value) && std::isnan(right)) ||
               (std::isfinite(right) &&
                std::abs(value - right) <= tolerance.absolute + tolerance.relative * std::abs(right));
    };
    return given.numbers.size() >= wanted.numbers.size() &&
           std::equal(wanted.numbers.begin(), wanted.numbers.end(), given.numbers.begin(), is_close);
}

} // namespace ritz::regression
