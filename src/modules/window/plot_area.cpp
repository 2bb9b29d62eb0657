#include "plot_area.hpp"

#include "plot/picture.hpp"

#include <FL/Fl.H>
#include <FL/fl_draw.H>

namespace ritz::plot {
namespace {

struct HelpLine {
    const char* keys;
    const char* action;
};

constexpr std::array<HelpLine, 30> help_lines{{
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
    {"w", "save a picture"},
    {"Esc", "close; the script goes on"},
    {"f", "fill"},
    {"m", "mesh"},
    {"B", "border"},
    {"v", "colour bar"},
    {"n  N", "fewer, more isovalues"},
    {"i  I", "colours span what is seen, all"},
    {"a  A", "smaller, larger arrows"},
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
    : Fl_Widget(x, y, width, height), viewer_(viewer), report_(std::move(report)) {
    viewer_.resize(width, height);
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
    viewer_.resize(std::max(width, 1), std::max(height, 1));
}

void PlotArea::render() {
    const auto start = std::chrono::steady_clock::now();
    const Image image = to_pixels(viewer_.draw());
    bytes_.resize(3 * image.pixels.size());
    unsigned char* byte = bytes_.data();
    for (const Colour pixel : image.pixels)
        for (const int shift : {16, 8, 0}) *byte++ = pixel >> shift & 0xff;
    drawing_time_ = std::chrono::steady_clock::now() - start;
}

void PlotArea::draw() {
    if (w() < 1 || h() < 1) return;
    try {
        if (bytes_.empty()) render();
        fl_draw_image(bytes_.data(), x(), y(), w(), h());
    } catch (const std::exception& error) {
        fl_rectf(x(), y(), w(), h(), FL_WHITE);
        fl_color(FL_BLACK);
        fl_font(FL_HELVETICA, 14);
        fl_draw(error.what(), x(), y(), w(), h(), FL_ALIGN_WRAP | FL_ALIGN_CLIP, nullptr, 0);
    }
    if (shows_help_) draw_help();
}

void PlotArea::draw_help() const {
    constexpr int rows = help_lines.size() / 2;
    constexpr int row_height = 22;
    constexpr int width = 660;
    static_assert(help_height == rows * row_height + 30);
    const int left = x() + (w() - width) / 2;
    const int top = y() + (h() - help_height) / 2;
    fl_push_clip(x(), y(), w(), h());
    fl_draw_box(FL_BORDER_BOX, left, top, width, help_height, fl_rgb_color(250, 250, 247));
    fl_color(FL_BLACK);
    for (int line = 0; line < 2 * rows; ++line) {
        const bool first_column = line < rows;
        const int keys_end = left + (first_column ? 115 : 400);
        const int baseline = top + 30 + line % rows * row_height;
        fl_font(FL_HELVETICA_BOLD, 13);
        fl_draw(help_lines[line].keys, keys_end - static_cast<int>(fl_width(help_lines[line].keys)), baseline);
        fl_font(FL_HELVETICA, 13);
        fl_draw(help_lines[line].action, keys_end + 16, baseline);
    }
    fl_pop_clip();
}

void PlotArea::drag(Spot to) {
    const Spot step{to.x - cursor().x, to.y - cursor().y};
    const bool pans = Fl::event_state(FL_SHIFT | FL_ALT) != 0 || (buttons_ & FL_BUTTON2) != 0;
    if (!pans && (buttons_ & FL_BUTTON3) != 0)
        viewer_.zoom(std::exp(-0.01 * step.y), pressed_at_);
    else if (!pans && viewer_.view().perspective)
        viewer_.rotate(step.x, step.y);
    else
        viewer_.pan(step.x, step.y);
    invalidate();
}

int PlotArea::handle(int event) {
    const Spot mouse{Fl::event_x() - x() + 0.5, Fl::event_y() - y() + 0.5};
    switch (event) {
    case FL_ENTER:
    case FL_MOVE: break;
    case FL_PUSH:
        pressed_at_ = mouse;
        buttons_ = Fl::event_buttons();
        if (shows_help_) toggle_help();
        break;
    // FLTK drops the last motion of a quick drag.
    case FL_RELEASE:
    case FL_DRAG:
        if (mouse != cursor()) drag(mouse);
        break;
    case FL_MOUSEWHEEL:
        if (Fl::event_inside(this) == 0) return 0;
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
