#include "plot/picture.hpp"

#include "base/files.hpp"
#include "base/module.hpp"
#include "plot/page/render.hpp"

#include <cctype>

namespace ritz::plot {
namespace {

/// 1200 pixels across: 350 to the inch in a journal's column.
constexpr Page png_page{.resolution = 1.5, .smooth = true};
constexpr Page vector_page{.resolution = 2.5, .vectors = true};
/// 400 points across, the width of a page's text.
constexpr double points_per_unit = 0.5;

std::string lower_case_extension(const std::string& path) {
    std::string extension = path.substr(std::min(path.rfind('.'), path.size()));
    for (char& c : extension) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    return extension;
}

} // namespace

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

void save_picture(const Scene& scene, const View& view, const std::string& path, Format format) {
    const auto& cairo = load_module<PictureModule>("picture");
    const Stage stage(scene, view);
    const bool is_png = format == Format::png;
    const Figure figure = render(stage, cropped(stage, is_png ? png_page : vector_page));
    write_file(path, cairo.encode(figure, format, is_png ? png_page.resolution : points_per_unit));
}

Image to_pixels(const Figure& figure) {
    return load_module<PictureModule>("picture").to_pixels(figure);
}

} // namespace ritz::plot
