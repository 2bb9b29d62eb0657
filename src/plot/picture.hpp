// Turns a scene into a file or into pixels, with no display. Cairo does the last step, in a module of its own.
#pragma once

#include "plot/paint/figure.hpp"
#include "plot/scene/scene.hpp"

namespace ritz::plot {

enum class Format { png, svg, pdf, eps };

/// By the path's extension, in either case; `.ps` is written as EPS.
std::optional<Format> format_of(const std::string& path);

/// With its dot.
std::string lower_case_extension(const std::string& path);

/// Whether the extension is that of a well-known format that Ritz does not write, such as `.jpg`.
bool names_other_format(const std::string& path);

/// The bytes of a file. `views` has one for each panel, or none for the scene's own.
std::string encode_picture(const Scene& scene, Format format, std::span<const View> views = {});

/// Writes the whole file, or throws an Error and leaves what was there.
void save_picture(const Scene& scene, const std::string& path, Format format, std::span<const View> views = {});

/// `scale` gives pixels for one unit of the figure.
Image to_pixels(const Figure& figure, double scale = 1);

/// What lib/ritz/picture.so exports.
struct PictureModule {
    /// `scale` gives pixels, or points, for one unit of the figure.
    std::string (*encode)(const Figure& figure, Format format, double scale);
    Image (*to_pixels)(const Figure& figure, double scale);
    /// A GIF of one frame, with no table of colours but the frame's own, so that such files can be joined.
    std::string (*encode_gif)(const Image& image, int centiseconds, bool loops);
};

} // namespace ritz::plot
