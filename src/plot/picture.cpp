#include "plot/picture.hpp"

#include "base/files/files.hpp"
#include "base/process/module.hpp"
#include "base/text/letter_case.hpp"
#include "plot/page/panels.hpp"

namespace ritz::plot {
namespace {

/// 1200 pixels across the usual picture: 350 to the inch in a journal's column.
constexpr double png_pixels_per_point = 3;
/// For an image inside a file of vectors: 360 to the inch.
constexpr double inner_pixels_per_point = 5;

} // namespace

std::string lower_case_extension(const std::string& path) {
    return in_lower_case(path.substr(std::min(path.rfind('.'), path.size())));
}

bool names_other_format(const std::string& path) {
    constexpr std::array<std::string_view, 7> others{".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".ppm"};
    return std::find(others.begin(), others.end(), lower_case_extension(path)) != others.end();
}

std::optional<Format> format_of(const std::string& path) {
    const std::string extension = lower_case_extension(path);
    if (extension == ".png") return Format::png;
    if (extension == ".svg") return Format::svg;
    if (extension == ".pdf") return Format::pdf;
    if (extension == ".eps" || extension == ".ps") return Format::eps;
    return std::nullopt;
}

std::string encode_picture(const Scene& scene, Format format, std::span<const View> views) {
    const auto& cairo = load_module<PictureModule>("picture");
    const Printout printout(scene, views);
    const bool is_png = format == Format::png;
    const double resolution = printout.points_per_unit() * (is_png ? png_pixels_per_point : inner_pixels_per_point);
    const Figure figure =
        printout.render(printout.sheet(), {.resolution = resolution, .smooth = is_png, .vectors = !is_png});
    return cairo.encode(figure, format, is_png ? resolution : printout.points_per_unit());
}

void save_picture(const Scene& scene, const std::string& path, Format format, std::span<const View> views) {
    write_file(path, encode_picture(scene, format, views));
}

Image to_pixels(const Figure& figure, double scale) {
    return load_module<PictureModule>("picture").to_pixels(figure, scale);
}

} // namespace ritz::plot
