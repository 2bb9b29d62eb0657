#include "editor/panes/tab_bar.hpp"

#include "editor/panes/styles.hpp"
#include "modules/window/desktop/scale.hpp"

#include <FL/Fl.H>
#include <FL/fl_draw.H>
#include <algorithm>

namespace ritz::editor {

using desktop::scaled;

void TabBar::show_tabs(std::vector<std::string> names, int chosen) {
    if (names == names_ && chosen == chosen_) return;
    names_ = std::move(names);
    chosen_ = chosen;
    redraw();
}

int TabBar::tab_width() const {
    constexpr int widest = 180;
    return std::clamp(w() / std::max(static_cast<int>(names_.size()), 1), 1, scaled(widest));
}

int TabBar::handle(int event) {
    if (event != FL_PUSH) return 0;
    const int number = (Fl::event_x() - x()) / tab_width();
    if (number >= std::ssize(names_)) return 1;
    // A tab too narrow for its name has no cross.
    const bool on_cross = tab_width() > 3 * h() && x() + (number + 1) * tab_width() - Fl::event_x() < h();
    (on_cross || Fl::event_button() == FL_MIDDLE_MOUSE ? on_close : on_choose)(number);
    return 1;
}

void TabBar::draw() {
    fl_rectf(x(), y(), w(), h(), FL_BACKGROUND_COLOR);
    fl_font(FL_HELVETICA, FL_NORMAL_SIZE - scaled(1));
    const int width = tab_width();
    const int cross_width = width > 3 * h() ? h() : 0;
    for (int number = 0; number < std::ssize(names_); ++number) {
        const int left = x() + number * width;
        const bool is_chosen = number == chosen_;
        fl_rectf(left, y(), width - 1, h(), is_chosen ? FL_WHITE : 0xDFE1E500);
        if (is_chosen) fl_rectf(left, y(), width - 1, scaled(2), FL_SELECTION_COLOR);
        const int baseline = y() + (h() + fl_height()) / 2 - fl_descent() + 1;
        fl_push_clip(left, y(), width - cross_width - 2, h());
        fl_color(is_chosen ? FL_BLACK : remark_colour);
        fl_draw(names_[number].c_str(), left + scaled(8), baseline);
        fl_pop_clip();
        fl_color(remark_colour);
        if (cross_width > 0) fl_draw("×", left + width - cross_width + scaled(7), baseline);
    }
}

} // namespace ritz::editor
