#include "modules/window/desktop/scale.hpp"

#include "base/error.hpp"
#include "base/process/programs.hpp"

#include <FL/Fl.H>
#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace ritz::desktop {
namespace {

constexpr bool toolkit_scales = FL_API_VERSION >= 10400;
constexpr double usual_dots_per_inch = 96;

/// Desktops publish their scale as the resource Xft.dpi, which FLTK 1.3 cannot read. Zero if there is none.
double published_scale() {
    constexpr std::string_view key = "\nXft.dpi:";
    try {
        const std::string xrdb = find_program("xrdb");
        const std::string resources = xrdb.empty() ? "" : '\n' + run_program({xrdb, "-query"}, "/").output;
        const std::size_t found = resources.find(key);
        return found == std::string::npos ? 0 : std::atof(&resources[found + key.size()]) / usual_dots_per_inch;
    } catch (const Error&) {
        return 0;
    }
}

double screen_scale() {
    for (const char* name : {"FLTK_SCALING_FACTOR", "GDK_SCALE", "QT_SCALE_FACTOR"})
        if (const char* text = std::getenv(name); text != nullptr && std::atof(text) > 1) return std::atof(text);
    if (const double scale = published_scale(); scale > 0) return scale;
    // A monitor's own word on its size is trusted only where unscaled text could not be read.
    float across = 0;
    float down = 0;
    Fl::screen_dpi(across, down);
    const double physical = std::min(across, down) / usual_dots_per_inch;
    return physical >= 1.75 && physical < 4.5 ? std::round(physical) : 1;
}

} // namespace

double widget_scale() {
    static const double scale = toolkit_scales ? 1 : std::clamp(screen_scale(), 1.0, 4.0);
    return scale;
}

int scaled(int size) {
    return static_cast<int>(std::lround(size * widget_scale()));
}

double pixel_density([[maybe_unused]] Fl_Window& window) {
#if FL_API_VERSION >= 10400
    return Fl::screen_scale(window.screen_num());
#else
    return 1;
#endif
}

void scale_defaults(int text_size) {
    constexpr int scrollbar_size = 16;
    FL_NORMAL_SIZE = scaled(text_size);
    Fl::scrollbar_size(scaled(scrollbar_size));
}

void enlarge(Fl_Widget& widget) {
    const int left = scaled(widget.x());
    const int top = scaled(widget.y());
    const int width = scaled(widget.x() + widget.w()) - left;
    const int height = scaled(widget.y() + widget.h()) - top;
    Fl_Group* group = widget.as_group();
    if (group == nullptr) return widget.resize(left, top, width, height);
    // A group's own `resize` would stretch some of its children and only move the others.
    widget.Fl_Widget::resize(left, top, width, height);
    for (int i = 0; i < group->children(); ++i) enlarge(*group->child(i));
    group->init_sizes();
}

} // namespace ritz::desktop
