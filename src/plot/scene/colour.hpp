// Colours, palettes, and the scale that gives each value its colour.
#pragma once

#include "plot/scene/range.hpp"

#include <cstdint>
#include <span>
#include <vector>

namespace ritz::plot {

/// 0xRRGGBB.
using Colour = std::uint32_t;

inline constexpr Colour white = 0xffffff;
inline constexpr Colour black = 0x000000;
/// Of text, frames and outlines.
inline constexpr Colour ink = 0x202020;

/// From `from` at weight 0 to `to` at weight 256.
inline Colour blend(Colour from, Colour to, unsigned weight) {
    const unsigned rest = 256 - weight;
    const Colour red_blue = ((from & 0xff00ff) * rest + (to & 0xff00ff) * weight) >> 8;
    const Colour green = ((from & 0xff00) * rest + (to & 0xff00) * weight) >> 8;
    return (red_blue & 0xff00ff) | (green & 0xff00);
}

/// Each argument goes from 0 to 1.
Colour from_hsv(double hue, double saturation, double value);
Colour to_grey(Colour colour);
/// From 0 to 255.
inline unsigned lightness(Colour colour) {
    return to_grey(colour) & 0xff;
}

/// The colour at `position`, from 0 to 1, among evenly spaced ones.
Colour palette_colour(std::span<const Colour> palette, double position);
/// Colours that are easy to tell apart, for labels, regions and curves.
Colour distinct_colour(std::size_t number);

/// Bands of one colour each, between isovalues. Values beyond the ends take the colour of the last band.
class ColourScale {
public:
    ColourScale() = default;
    /// About `band_count` bands between round values.
    static ColourScale rounded(Range range, int band_count, std::span<const Colour> palette);
    /// The same, with the round values in the middles of the bands: what is nearly zero then has one colour.
    static ColourScale around_round_values(Range range, int band_count, std::span<const Colour> palette);
    /// `count` evenly spaced isovalues inside the range.
    static ColourScale even(Range range, int count, std::span<const Colour> palette);
    /// These isovalues, in any order. The range only serves to put a band on each side of a single one.
    static ColourScale listed(std::vector<double> values, Range range, std::span<const Colour> palette);

    bool empty() const { return colours_.empty(); }
    int band_count() const { return static_cast<int>(colours_.size()); }
    Colour band_colour(int band) const { return colours_[band]; }
    /// One more than there are bands, ascending.
    const std::vector<double>& edges() const { return edges_; }
    bool is_even() const { return is_even_; }

    /// Searches from `hint`, since neighbouring pixels have nearly the same value.
    int band(double value, int hint = 0) const {
        while (value >= thresholds_[hint + 1]) ++hint;
        while (value < thresholds_[hint]) --hint;
        return hint;
    }
    Colour colour(double value) const { return colours_[band(value, band_count() / 2)]; }

    /// The values at which isolines and isosurfaces are drawn, ascending.
    const std::vector<double>& isovalues() const { return isovalues_; }
    void move_isovalues_to_middles();
    /// Colours the bands anew, with the palette's middle at zero and its ends at the largest magnitude.
    void centre_on_zero(std::span<const Colour> palette);

private:
    ColourScale(std::vector<double> edges, bool is_even, std::span<const Colour> palette);

    std::vector<double> edges_;
    /// The edges, lowered a little so that rounding errors do not speckle a plateau, and infinite at the ends.
    std::vector<double> thresholds_;
    std::vector<double> isovalues_;
    std::vector<Colour> colours_;
    bool is_even_ = true;
};

} // namespace ritz::plot
