#include "plot/film/film.hpp"

#include "base/error.hpp"
#include "plot/film/gif_file.hpp"
#include "plot/film/mp4_file.hpp"
#include "plot/picture.hpp"

namespace ritz::plot {
namespace {

/// 900 pixels across the usual picture.
constexpr double pixels_per_point = 2.25;

} // namespace

Film::Film(const std::string& path, double frames_per_second) {
    const std::string extension = lower_case_extension(path);
    if (extension == ".gif")
        file_ = std::make_unique<GifFile>(path, frames_per_second);
    else if (extension == ".mp4")
        file_ = std::make_unique<Mp4File>(path, frames_per_second);
    else
        throw Error(fmt::format("the name `{}` does not tell a format for the film", path),
                    "end it with `.gif` or `.mp4`");
}

void Film::add(const Scene& scene) {
    const Printout printout(scene, {});
    if (!sheet_) {
        sheet_ = printout.sheet();
        scale_ = pixels_per_point * printout.points_per_unit();
    }
    const Sheet even(scene, sheet_->width(), sheet_->height());
    const bool has_same_grid =
        even.widths.size() == sheet_->widths.size() && even.heights.size() == sheet_->heights.size();
    file_->add(printout.render(has_same_grid ? *sheet_ : even, {.resolution = scale_, .smooth = true}), scale_);
}

void Film::flush() {
    file_->flush();
}

} // namespace ritz::plot
