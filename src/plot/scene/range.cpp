#include "plot/scene/range.hpp"

#include <fmt/core.h>

namespace ritz::plot {
namespace {

/// Turns "-1.5e-07" into "−1.5e−7".
std::string tidy(const std::string& number) {
    const std::size_t mark = number.find('e');
    const std::string plain = mark == std::string::npos
                                  ? number
                                  : number.substr(0, mark + 1) + std::to_string(std::stoi(number.substr(mark + 1)));
    std::string text;
    for (const char c : plain) text += c == '-' ? std::string("−") : std::string(1, c);
    return text;
}

int decade(double value) {
    return static_cast<int>(std::floor(std::log10(value) + 1e-9));
}

/// All the labels of an axis have one form, with the digits that its step needs.
std::string tick_label(double value, double step, double largest) {
    if (largest >= 1e-3 && largest < 1e6) return tidy(fmt::format("{:.{}f}", value, std::max(0, -decade(step))));
    if (value == 0) return "0";
    return tidy(fmt::format("{:.{}e}", value, std::max(0, decade(largest) - decade(step))));
}

void label_by_steps(std::vector<Tick>& ticks, double step) {
    constexpr int all_digits = 14;
    for (Tick& tick : ticks) tick.label = number_label(tick.value, all_digits);
    const auto shorter = [](const Tick& a, const Tick& b) { return a.label.size() < b.label.size(); };
    const auto roundest = std::min_element(ticks.begin(), ticks.end(), shorter);
    for (auto tick = ticks.begin(); tick != ticks.end(); ++tick)
        if (const auto steps = static_cast<double>(tick - roundest); steps != 0)
            tick->label = fmt::format("{}{}", steps > 0 ? "+" : "", number_label(steps * step, 3));
}

} // namespace

Range range_of(std::span<const double> values) {
    Range range;
    for (const double value : values) range.include(value);
    return range;
}

double round_step(double step) {
    const double unit = std::pow(10.0, decade(step));
    for (const double factor : {1.0, 2.0, 5.0})
        if (factor * unit >= step * (1 - 1e-6)) return factor * unit;
    return 10 * unit;
}

std::vector<Tick> round_ticks(Range range, double intervals) {
    if (range.empty() || !std::isfinite(range.width())) return {};
    if (range.is_point()) return {{range.middle(), number_label(range.middle(), 6)}};
    const double step = round_step(range.width() / std::max(intervals, 2.5));
    const double first = std::ceil(range.lower / step - 1e-6);
    const double last = std::floor(range.upper / step + 1e-6);
    const double largest = std::max({std::abs(first), std::abs(last), 1.0}) * step;
    std::vector<Tick> ticks;
    for (int i = 0; i <= last - first; ++i) {
        const double value = (first + i) * step;
        ticks.push_back({value, tick_label(value, step, largest)});
    }
    constexpr int most_digits = 8;
    if (decade(largest) - decade(step) >= most_digits) label_by_steps(ticks, step);
    return ticks;
}

std::vector<Tick> logarithmic_ticks(Range range, double intervals) {
    constexpr double widest = 700;
    if (range.empty() || !(range.width() < widest) || !(std::abs(range.middle()) < widest)) return {};
    std::vector<Tick> ticks;
    if (range.width() < 0.75) {
        ticks = round_ticks({std::pow(10.0, range.lower), std::pow(10.0, range.upper)}, std::min(intervals, 6.0));
        for (Tick& tick : ticks) tick.value = std::log10(tick.value);
        return ticks;
    }
    const double room_per_decade = std::max(intervals, 2.5) / range.width();
    const auto stride = static_cast<int>(round_step(std::max(1 / room_per_decade, 1.0)));
    // With one or two powers of ten in sight, their doubles and halves are labelled too.
    const bool labels_multiples = std::floor(range.upper) - std::ceil(range.lower) < 2 && room_per_decade > 2.4;
    for (auto power = static_cast<int>(std::floor(range.lower)); power <= range.upper + 1e-9; ++power) {
        for (int multiple = 1; multiple <= (stride == 1 ? 9 : 1); ++multiple) {
            Tick tick{power + std::log10(multiple)};
            if (tick.value < range.lower - 1e-9 || tick.value > range.upper + 1e-9) continue;
            if (labels_multiples && 10 % multiple == 0)
                tick.label = std::abs(range.middle()) < 3 ? number_label(multiple * std::pow(10.0, power), 6)
                                                          : tidy(fmt::format("{}e{}", multiple, power));
            else if (multiple == 1 && power % stride == 0)
                tick.label = fmt::format("10^{{{}}}", power);
            if (stride <= 5 || !tick.label.empty()) ticks.push_back(std::move(tick));
        }
    }
    return ticks;
}

std::string number_label(double value, int digits) {
    return tidy(fmt::format("{:.{}g}", value == 0 ? 0.0 : value, digits));
}

} // namespace ritz::plot
