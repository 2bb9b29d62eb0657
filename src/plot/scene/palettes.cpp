#include "plot/scene/palettes.hpp"

#include "base/text/letter_case.hpp"

namespace ritz::plot {
namespace {

/// Samples of the maps by Stéfan van der Walt and Nathaniel Smith (viridis to magma); by Nuñez, Anderton and Renslow
/// (cividis); by Kenneth Moreland (coolwarm); and by Cynthia Brewer (Blues, RdBu, BrBG, PuOr).
std::vector<std::pair<std::string, Palette>> palettes() {
    return {
        {"viridis",
         {{0x440154, 0x482878, 0x3e4989, 0x31688e, 0x26828e, 0x1f9e89, 0x35b779, 0x6ece58, 0xb5de2b, 0xfde725}}},
        {"plasma",
         {{0x0d0887, 0x46039f, 0x7201a8, 0x9c179e, 0xbd3786, 0xd8576b, 0xed7953, 0xfb9f3a, 0xfdca26, 0xf0f921}}},
        {"inferno",
         {{0x000004, 0x1b0c41, 0x4a0c6b, 0x781c6d, 0xa52c60, 0xcf4446, 0xed6925, 0xfb9b06, 0xf7d13d, 0xfcffa4}}},
        {"magma",
         {{0x000004, 0x180f3d, 0x440f76, 0x721f81, 0x9e2f7f, 0xcd4071, 0xf1605d, 0xfd9668, 0xfeca8d, 0xfcfdbf}}},
        {"cividis",
         {{0x00224e, 0x123570, 0x3b496c, 0x575d6d, 0x707173, 0x8a8678, 0xa59c74, 0xc3b369, 0xe1cc55, 0xfee838}}},
        {"Blues", {{0xf7fbff, 0xdeebf7, 0xc6dbef, 0x9ecae1, 0x6baed6, 0x4292c6, 0x2171b5, 0x08519c, 0x08306b}}},
        {"grey", {{0x181818, 0xf0f0f0}}},
        {"jet", {{0x00007f, 0x0000ff, 0x007fff, 0x00ffff, 0x7fff7f, 0xffff00, 0xff7f00, 0xff0000, 0x7f0000}}},
        {"coolwarm",
         {{0x3b4cc0, 0x6282ea, 0x8db0fe, 0xb8d0f9, 0xdddddd, 0xf5c4ad, 0xf49a7b, 0xde604d, 0xb40426}, true}},
        {"RdBu",
         {{0x67001f, 0xb2182b, 0xd6604d, 0xf4a582, 0xfddbc7, 0xf7f7f7, 0xd1e5f0, 0x92c5de, 0x4393c3, 0x2166ac,
           0x053061},
          true}},
        {"BrBG",
         {{0x543005, 0x8c510a, 0xbf812d, 0xdfc27d, 0xf6e8c3, 0xf5f5f5, 0xc7eae5, 0x80cdc1, 0x35978f, 0x01665e,
           0x003c30},
          true}},
        {"PuOr",
         {{0x7f3b08, 0xb35806, 0xe08214, 0xfdb863, 0xfee0b6, 0xf7f7f7, 0xd8daeb, 0xb2abd2, 0x8073ac, 0x542788,
           0x2d004b},
          true}},
    };
}

} // namespace

std::vector<Colour> default_palette() {
    return palettes().front().second.colours;
}

std::optional<Palette> palette_named(std::string name) {
    name = in_lower_case(std::move(name));
    const bool is_reversed = name.ends_with("_r");
    if (is_reversed) name.resize(name.size() - 2);
    if (name == "gray") name = "grey";
    for (auto& [known, palette] : palettes()) {
        if (in_lower_case(known) != name) continue;
        if (is_reversed) std::reverse(palette.colours.begin(), palette.colours.end());
        return palette;
    }
    return std::nullopt;
}

std::string palette_names() {
    std::string names;
    for (const auto& [name, palette] : palettes()) names += (names.empty() ? "" : ", ") + name;
    return names;
}

} // namespace ritz::plot
