// Pictures in Netpbm's formats, as levels of grey.
#pragma once

#include "base/numbers.hpp"

#include <string>
#include <vector>

namespace ritz {

struct GreyImage {
    Index width = 0;
    Index height = 0;
    /// Line after line, from the top. As in FreeFEM, a level is a sample over 256, or over 65536 if it has two bytes.
    std::vector<double> levels;
};

/// A PGM file, or the brightness of a PPM file, as text or bytes. Errors name the file and the place.
GreyImage read_grey_image(const std::string& path);

/// The byte that stands for a level.
int grey_sample(double level);

/// As PGM, whatever the name.
void write_grey_image(const std::string& path, const GreyImage& image);

} // namespace ritz
