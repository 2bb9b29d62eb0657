#include "plot_area.hpp"

#include "modules/window/desktop/memory.hpp"
#include "modules/window/desktop/scale.hpp"
#include "plot/page/axes.hpp"
#include "plot/picture.hpp"

#include <FL/Fl.H>
#include <FL/Fl_Image.H>
#include <FL/fl_draw.H>

namespace ritz::plot {
namespace {

using desktop::scaled;

constexpr const char* text_size_name = "plot-text-size";
constexpr int least_text_size = 8;
constexpr int most_text_size = 30;

struct HelpLine {
    const char* keys;
    const char* action;
};

constexpr std::array<HelpLine, 34> help_lines{{
    {"Enter", "next plot, or go on"},
    {"p", "previous plot"},
    {"Home  End", "oldest, newest plot"},
    {"Space", "replay the plots"},
    {"Wheel  +  -", "zoom at the cursor"},
    {"Drag", "pan, or rotate in 3D"},
    {"Shift+drag", "pan"},
    {"Arrows", "pan"},
    {"=", "reset the view"},
    {"*", "keep the viewpoint"},
    {"3", "2D or 3D"},
    {"z  Z", "longer, shorter lens"},
    {"h  H", "lower, higher"},
    {"Ctrl  +  -", "larger, smaller text"},
    {"Click", "choose a panel"},
    {"w", "save a picture"},
    {"Esc", "close; the script goes on"},
    {"f", "fill"},
    {"m", "mesh"},
    {"B", "border"},
    {"v", "colour bar"},
    {"n  N", "fewer, more isovalues"},
    {"i  I", "colours span what is seen, all"},
    {"a  A", "smaller, larger arrows"},
    {"s", "streamlines or arrows"},
    {"t", "transparent or opaque"},
    {"b  g", "black and white, grey"},
    {"l", "lighting"},
    {"k", "part of a complex field"},
    {"c", "cut plane"},
    {"[  ]", "move the cut plane"},
    {"x", "turn the cut plane"},
    {"r", "redraw"},
    {"?", "this help"},
}};

} // namespace

PlotArea::PlotArea(int x, int y, int width, int height, Viewer& viewer, std::function<void(const std::string&)> report)
    : Fl_Widget(x, y, width, height), viewer_(viewer), report_(std::move(report)),
      text_size_(
          desktop::recall_number(text_size_name, static_cast<int>(number_size), least_text_size, most_text_size)) {
    fit_page();
}

double PlotArea::zoom() const {
    return desktop::widget_scale() * text_size_ / number_size;
}

void PlotArea::fit_page() {
    viewer_.resize(std::max(w(), 1) / zoom(), std::max(h(), 1) / zoom(), zoom() * density_);
}

void PlotArea::change_text_size(int steps) {
    text_size_ = std::clamp(text_size_ + 2 * steps, least_text_size, most_text_size);
    desktop::remember(text_size_name, std::to_string(text_size_));
    fit_page();
    invalidate();
}

PlotArea::~PlotArea() {
    Fl::remove_timeout(report_now, this);
}

void PlotArea::invalidate() {
    bytes_.clear();
    redraw();
    if (cursor_) report_soon();
}

void PlotArea::toggle_help() {
    shows_help_ = !shows_help_;
    redraw();
}

void PlotArea::resize(int x, int y, int width, int height) {
    if (width != w() || height != h()) invalidate();
    Fl_Widget::resize(x, y, width, height);
    fit_page();
}

void PlotArea::render() {
    const auto start = std::chrono::steady_clock::now();
    const Image image = to_pixels(viewer_.draw(), zoom() * density_);
    columns_ = image.width;
    rows_ = image.height;
    bytes_.resize(3 * image.pixels.size());
    unsigned char* byte = bytes_.data();
    for (const Colour pixel : image.pixels)
        for (const int shift : {16, 8, 0}) *byte++ = pixel >> shift & 0xff;
    drawing_time_ = std::chrono::steady_clock::now() - start;
}

void PlotArea::draw_picture() {
    // The window may have moved to another screen.
    if (const double density = desktop::pixel_density(*window()); density != density_) {
        density_ = density;
        fit_page();
        bytes_.clear();
    }
    if (bytes_.empty()) render();
    Fl_RGB_Image picture(bytes_.data(), columns_, rows_);
#if FL_API_VERSION >= 10400
    picture.scale(w(), h(), 0, 1);
#endif
    picture.draw(x(), y());
}

void PlotArea::draw() {
    if (w() < 1 || h() < 1) return;
    try {
        draw_picture();
    } catch (const std::exception& error) {
        fl_rectf(x(), y(), w(), h(), FL_WHITE);
        fl_color(FL_BLACK);
        fl_font(FL_HELVETICA, FL_NORMAL_SIZE);
        fl_draw(error.what(), x(), y(), w(), h(), FL_ALIGN_WRAP | FL_ALIGN_CLIP, nullptr, 0);
    }
    if (shows_help_) draw_help();
}

void PlotArea::draw_help() const {
    constexpr int rows = help_lines.size() / 2;
    constexpr int row_height = 20;
    constexpr int width = 600;
    static_assert(help_height == rows * row_height + 30);
    const int left = x() + (w() - scaled(width)) / 2;
    const int top = y() + (h() - scaled(help_height)) / 2;
    fl_push_clip(x(), y(), w(), h());
    fl_draw_box(FL_BORDER_BOX, left, top, scaled(width), scaled(help_height), fl_rgb_color(250, 250, 247));
    fl_color(FL_BLACK);
    for (int line = 0; line < 2 * rows; ++line) {
        const bool first_column = line < rows;
        const int keys_end = left + scaled(first_column ? 100 : 360);
        const int baseline = top + scaled(30 + line % rows * row_height);
        fl_font(FL_HELVETICA_BOLD, FL_NORMAL_SIZE);
        fl_draw(help_lines[line].keys, keys_end - static_cast<int>(fl_width(help_lines[line].keys)), baseline);
        fl_font(FL_HELVETICA, FL_NORMAL_SIZE);
        fl_draw(help_lines[line].action, keys_end + scaled(14), baseline);
    }
    fl_pop_clip();
}

void PlotArea::drag(Spot to) {
    const Spot step{to.x - cursor().x, to.y - cursor().y};
    const bool pans = Fl::event_state(FL_SHIFT | FL_ALT) != 0 || (buttons_ & FL_BUTTON2) != 0;
    if (!pans && (buttons_ & FL_BUTTON3) != 0)
        viewer_.zoom(std::exp(-0.01 * step.y), pressed_at_);
    else if (!pans && viewer_.chosen().view().perspective)
        viewer_.chosen().rotate(step.x, step.y);
    else
        viewer_.chosen().pan(step.x, step.y);
    invalidate();
}

void PlotArea::choose_panel(Spot mouse) {
    if (!viewer_.choose(mouse)) return;
    invalidate();
    on_choice();
}

int PlotArea::handle(int event) {
    const Spot mouse{(Fl::event_x() - x() + 0.5) / zoom(), (Fl::event_y() - y() + 0.5) / zoom()};
    switch (event) {
    case FL_ENTER:
    case FL_MOVE: break;
    case FL_PUSH:
        pressed_at_ = mouse;
        buttons_ = Fl::event_buttons();
        if (shows_help_) toggle_help();
        choose_panel(mouse);
        break;
    // FLTK drops the last motion of a quick drag.
    case FL_RELEASE:
    case FL_DRAG:
        if (mouse != cursor()) drag(mouse);
        break;
    case FL_MOUSEWHEEL:
        if (Fl::event_inside(this) == 0) return 0;
        choose_panel(mouse);
        viewer_.zoom(std::pow(1.25, -Fl::event_dy()), mouse);
        invalidate();
        break;
    case FL_LEAVE:
        cursor_.reset();
        report_({});
        return 1;
    default: return 0;
    }
    cursor_ = mouse;
    report_soon();
    return 1;
}

/// Finding the value takes a pass over the cells, so a burst of events shares one.
void PlotArea::report_soon() {
    if (Fl::has_timeout(report_now, this) == 0) Fl::add_timeout(0.03 + drawing_time_.count(), report_now, this);
}

void PlotArea::report_now(void* area) {
    const auto& self = *static_cast<PlotArea*>(area);
    if (self.cursor_) self.report_(self.viewer_.describe(*self.cursor_));
}

} // namespace ritz::plot
