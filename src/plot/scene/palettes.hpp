// The palettes that a script can ask for by name.
#pragma once

#include "plot/scene/colour.hpp"

#include <optional>

namespace ritz::plot {

struct Palette {
    /// Evenly spaced, from the lowest value to the highest.
    std::vector<Colour> colours;
    /// Its middle stands for zero.
    bool diverges = false;
};

/// Viridis: its lightness rises evenly, so it reads the same in grey and to the colour-blind.
std::vector<Colour> default_palette();

/// In any case of letters. A name that ends in `_r` gives the palette in reverse.
std::optional<Palette> palette_named(std::string name);

/// With commas between them.
std::string palette_names();

} // namespace ritz::plot
