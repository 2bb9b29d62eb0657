// Encodes one frame of a film with giflib, in the 256 colours that suit it best.
#pragma once

#include "plot/paint/figure.hpp"

namespace ritz::plot {

/// As PictureModule::encode_gif describes.
std::string encode_gif(const Image& image, int centiseconds, bool loops);

} // namespace ritz::plot
