// An interval of values, and the round numbers that mark it on an axis.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>
#include <string>
#include <vector>

namespace ritz::plot {

/// False for what is infinite or not a number, and for what is so large that differences would overflow.
inline bool is_drawable(double value) {
    return std::abs(value) < 1e300;
}

struct Range {
    double lower = std::numeric_limits<double>::infinity();
    double upper = -std::numeric_limits<double>::infinity();

    bool empty() const { return lower > upper; }
    double width() const { return upper - lower; }
    double middle() const { return (lower + upper) / 2; }
    /// One value, but for rounding errors.
    bool is_point() const { return width() <= 1e-12 * std::abs(middle()) + 1e-290; }

    void include(double value) {
        if (!is_drawable(value)) return;
        lower = std::min(lower, value);
        upper = std::max(upper, value);
    }
    bool operator==(const Range&) const = default;
};

/// Of those that can be drawn.
Range range_of(std::span<const double> values);

struct Tick {
    double value = 0;
    /// Empty for a minor tick.
    std::string label;
};

/// The smallest of 1, 2 and 5 times a power of ten that is at least `step`.
double round_step(double step);

/// Round values in the range, at most `intervals` + 1, with labels that tell them apart. Where that would take many
/// digits, the roundest is written in full and the others as steps from it: "1", "+2e−12".
std::vector<Tick> round_ticks(Range range, double intervals);

/// For an axis that shows the decimal logarithm: its range, and the ticks' values, are logarithms. Powers of ten are
/// labelled as "10^{−3}".
std::vector<Tick> logarithmic_ticks(Range range, double intervals);

/// With a true minus sign, and a short exponent where one is needed.
std::string number_label(double value, int digits);

} // namespace ritz::plot
