#include "plot/scene/colour.hpp"

#include <array>

namespace ritz::plot {
namespace {

Colour channel(double intensity) {
    return static_cast<Colour>(std::lround(255 * std::clamp(intensity, 0.0, 1.0)));
}

} // namespace

Colour from_hsv(double hue, double saturation, double value) {
    const auto intensity = [&](double offset) {
        const double sector = std::fmod(offset + 6 * (hue - std::floor(hue)), 6.0);
        return channel(value * (1 - saturation * std::clamp(std::min(sector, 4 - sector), 0.0, 1.0)));
    };
    return intensity(5) << 16 | intensity(3) << 8 | intensity(1);
}

Colour to_grey(Colour colour) {
    const Colour luma = (77 * (colour >> 16) + 150 * (colour >> 8 & 0xff) + 29 * (colour & 0xff)) >> 8;
    return luma * 0x010101;
}

Colour palette_colour(std::span<const Colour> palette, double position) {
    const double place = std::clamp(position, 0.0, 1.0) * static_cast<double>(palette.size() - 1);
    const auto before = static_cast<std::size_t>(place);
    const std::size_t after = std::min(before + 1, palette.size() - 1);
    return blend(palette[before], palette[after], static_cast<unsigned>(256 * (place - std::floor(place))));
}

Colour distinct_colour(std::size_t number) {
    // The first six are Okabe and Ito's, which the colour-blind can tell apart.
    static constexpr std::array<Colour, 10> colours{0x0072b2, 0xd55e00, 0x009e73, 0xe69f00, 0xcc79a7,
                                                    0x56b4e9, 0x7b3294, 0x8c6d31, 0x99b020, 0xb2182b};
    return colours[number % colours.size()];
}

ColourScale::ColourScale(std::vector<double> edges, bool is_even, std::span<const Colour> palette)
    : edges_(std::move(edges)), thresholds_(edges_), is_even_(is_even) {
    const std::size_t bands = edges_.size() - 1;
    for (std::size_t band = 0; band < bands; ++band) {
        const double position = bands == 1 ? 0.5 : static_cast<double>(band) / static_cast<double>(bands - 1);
        colours_.push_back(palette_colour(palette, position));
        thresholds_[band + 1] -= 1e-9 * (edges_[band + 1] - edges_[band]);
    }
    // The ends of an even scale are the field's extremes or lie beyond them, where there is no line to draw.
    const int skipped = is_even ? 1 : 0;
    isovalues_.assign(thresholds_.begin() + skipped, thresholds_.end() - skipped);
    thresholds_.front() = -std::numeric_limits<double>::infinity();
    thresholds_.back() = std::numeric_limits<double>::infinity();
}

void ColourScale::move_isovalues_to_middles() {
    isovalues_.clear();
    for (int band = 0; band < band_count(); ++band) isovalues_.push_back((edges_[band] + edges_[band + 1]) / 2);
}

void ColourScale::centre_on_zero(std::span<const Colour> palette) {
    const auto middle = [&](int band) { return (edges_[band] + edges_[band + 1]) / 2; };
    if (empty()) return;
    const double largest = std::max(std::abs(middle(0)), std::abs(middle(band_count() - 1)));
    for (int band = 0; band < band_count(); ++band)
        colours_[band] = palette_colour(palette, largest > 0 ? 0.5 + 0.5 * middle(band) / largest : 0.5);
}

ColourScale ColourScale::around_round_values(Range range, int band_count, std::span<const Colour> palette) {
    if (range.empty() || range.is_point()) return even(range, 0, palette);
    const double step = round_step(range.width() / (1.5 * band_count));
    const double first = std::round(range.lower / step);
    const double last = std::round(range.upper / step);
    return even({(first - 0.5) * step, (last + 0.5) * step}, static_cast<int>(last - first), palette);
}

ColourScale ColourScale::rounded(Range range, int band_count, std::span<const Colour> palette) {
    if (range.empty() || range.is_point()) return even(range, 0, palette);
    const double step = round_step(range.width() / (1.5 * band_count));
    // A slight overshoot gets no band of its own, which would blotch the plateau that it rises from.
    constexpr double overshoot = 0.15;
    const double first = std::floor(range.lower / step + overshoot);
    const double last = std::ceil(range.upper / step - overshoot);
    return even({first * step, last * step}, static_cast<int>(last - first) - 1, palette);
}

ColourScale ColourScale::even(Range range, int count, std::span<const Colour> palette) {
    if (range.empty()) return {};
    if (range.is_point()) return {{range.middle(), range.middle()}, true, palette};
    std::vector<double> edges;
    for (int i = 0; i <= count + 1; ++i) edges.push_back(range.lower + range.width() * i / (count + 1));
    return {std::move(edges), true, palette};
}

ColourScale ColourScale::listed(std::vector<double> values, Range range, std::span<const Colour> palette) {
    std::erase_if(values, [](double value) { return !is_drawable(value); });
    if (values.empty()) return even(range, 0, palette);
    std::sort(values.begin(), values.end());
    values.erase(std::unique(values.begin(), values.end()), values.end());
    if (values.size() > 1) return {std::move(values), false, palette};
    range.include(values[0]);
    ColourScale scale({range.lower, values[0], range.upper}, false, palette);
    scale.isovalues_ = {scale.thresholds_[1]};
    return scale;
}

} // namespace ritz::plot
