#include "plot_window.hpp"

#include "base/error.hpp"
#include "modules/window/desktop/file_dialog.hpp"
#include "modules/window/desktop/scale.hpp"
#include "plot/picture.hpp"

#include <FL/Fl.H>
#include <FL/Fl_Hor_Slider.H>
#include <FL/fl_ask.H>
#include <filesystem>

namespace ritz::plot {
namespace {

namespace fs = std::filesystem;

constexpr int window_width = desktop::usual_plot.width;
constexpr int toolbar_height = 38;
constexpr int footer_height = 56;
constexpr int area_height = desktop::usual_plot.height - toolbar_height - footer_height;
constexpr int control_height = 26;
constexpr double pan_step = 40;
constexpr double replay_interval = 0.06;

void set_text(Fl_Widget& widget, const std::string& text) {
    const std::string label = desktop::literal_label(text);
    if (widget.label() == nullptr || label != widget.label()) widget.copy_label(label.c_str());
}

void enable(Fl_Widget& widget, bool active) {
    active ? widget.activate() : widget.deactivate();
}

Fl_Button* make_button(int x, int y, int width, const char* label) {
    auto* button = new Fl_Button(x, y, width, control_height, label);
    button->box(FL_THIN_UP_BOX);
    button->selection_color(fl_rgb_color(188, 214, 238));
    return button;
}

Fl_Slider* make_slider(int x, int y, int width) {
    auto* slider = new Fl_Hor_Slider(x, y + 5, width, control_height - 10);
    slider->box(FL_THIN_DOWN_BOX);
    slider->color(FL_WHITE, fl_rgb_color(110, 160, 205));
    slider->slider_size(18.0 / width);
    return slider;
}

Fl_Box* make_label(int x, int y, int width, Fl_Align side) {
    auto* box = new Fl_Box(FL_FLAT_BOX, x, y, width, control_height - 2, nullptr);
    box->align(side | FL_ALIGN_INSIDE | FL_ALIGN_CLIP);
    return box;
}

bool is_taken(const fs::path& path) {
    std::error_code ignored;
    return fs::exists(path, ignored);
}

fs::path unused_picture(const fs::path& folder) {
    for (int number = 1;; ++number)
        if (fs::path path = folder / fmt::format("ritz-{:04}.png", number); !is_taken(path)) return path;
}

} // namespace

PlotWindow::PlotWindow(Channel& channel, std::atomic<ScriptState>& script, std::string title, int rank,
                       std::function<void()> notify)
    : Fl_Double_Window(window_width, toolbar_height + area_height + footer_height), channel_(channel), script_(script),
      title_(std::move(title)), notify_(std::move(notify)) {
    build_toolbar();
    area_ = new PlotArea(0, toolbar_height, w(), area_height, viewer_,
                         [this](const std::string& text) { set_status(text); });
    build_footer();
    end();
    resizable(area_);
    area_->on_choice = [this] { update_controls(); };
    desktop::enlarge(*this);
    size_range(desktop::scaled(desktop::least_window_width),
               desktop::scaled(toolbar_height + PlotArea::help_height + footer_height));
    placement_ = desktop::Placement::of_plot(*this, rank);
    xclass("ritz");
    connect(*this, nullptr, [this] { close(); });
}

PlotWindow::~PlotWindow() {
    Fl::remove_timeout(replay_step, this);
}

void PlotWindow::resize(int x, int y, int width, int height) {
    Fl_Double_Window::resize(x, y, width, height);
    if (placement_) placement_->keep_soon();
}

void PlotWindow::connect(Fl_Widget& widget, const char* tip, std::function<void()> action) {
    // Keys always go to the window.
    widget.clear_visible_focus();
    widget.tooltip(tip);
    widget.callback([](Fl_Widget*, void* held) { (*static_cast<std::function<void()>*>(held))(); },
                    &actions_.emplace_back(std::move(action)));
}

void PlotWindow::build_toolbar() {
    constexpr int top = (toolbar_height - control_height) / 2;
    constexpr int gap = 6;
    auto* bar = new Fl_Group(0, 0, w(), toolbar_height);
    int left = 6;
    const auto add = [&](int width, const char* label, const char* tip, std::function<void()> action) {
        Fl_Button* button = make_button(left, top, width, label);
        connect(*button, tip, std::move(action));
        left += width + 2;
        return button;
    };
    const auto add_key = [&](int width, const char* label, const char* tip, char key) {
        return add(width, label, tip, [this, key] { press(key); });
    };
    const auto add_switch = [&](int width, const char* label, const char* tip, char key, bool View::* flag) {
        switches_.push_back({add_key(width, label, tip, key), flag});
        switches_.back().button->type(FL_TOGGLE_BUTTON);
    };

    go_on_ = add(72, "", "Go on (Enter)", [this] { go_on(); });
    left += gap;
    add_switch(32, "Fill", "Colours between the isovalues (f)", 'f', &View::fill);
    add_switch(44, "Mesh", "The cells (m)", 'm', &View::mesh);
    add_switch(52, "Border", "The boundary (B)", 'B', &View::boundary);
    add_switch(52, "Values", "The colour bar (v)", 'v', &View::colour_bar);
    add_switch(30, "3D", "Flat or in perspective (3)", '3', &View::perspective);
    left += gap;
    add_switch(34, "Cut", "Cut the scene open (c); x turns the plane", 'c', &View::cut);
    cut_slider_ = make_slider(left + 2, top, window_width - desktop::least_window_width + 46);
    cut_slider_->bounds(-1, 1);
    connect(*cut_slider_, "Move the cut plane ([ and ])", [this] {
        viewer_.chosen().place_cut(cut_slider_->value());
        press('r');
    });
    left += cut_slider_->w() + 4 + gap;
    add_key(24, "−", "Zoom out (-)", '-');
    add_key(24, "+", "Zoom in (+)", '+');
    add_key(46, "Reset", "The script's own view (=)", '=');
    left += gap;
    add(52, "Save…", "Save as PNG, SVG, PDF or EPS", [this] { choose_file(); });
    add_key(42, "Keys", "List the keys (?)", '?');
    // The slider takes up what the window gains or loses.
    bar->resizable(cut_slider_);
    bar->end();
}

void PlotWindow::build_footer() {
    constexpr int top = toolbar_height + area_height;
    auto* footer = new Fl_Group(0, top, w(), footer_height);
    replay_ = make_button(6, top + 4, 70, "");
    connect(*replay_, "Replay the plots (Space)", [this] { toggle_replay(); });
    history_slider_ = make_slider(84, top + 4, w() - 240);
    history_slider_->step(1);
    connect(*history_slider_, "Earlier plots (p, Enter)", [this] {
        replaying_ = false;
        go_to(std::llround(history_slider_->value()));
    });
    position_ = make_label(w() - 152, top + 5, 148, FL_ALIGN_RIGHT);
    status_ = make_label(4, top + 31, w() - 284, FL_ALIGN_LEFT);
    script_state_ = make_label(w() - 280, top + 31, 276, FL_ALIGN_RIGHT);
    // Only what overlaps this strip stretches: the slider and the status.
    footer->resizable(new Fl_Box(100, top, 1, footer_height));
    footer->end();
}

void PlotWindow::refresh() {
    // The plot that the script has stopped for is the one to see.
    const bool stopped = script_ == ScriptState::paused && go_on_->active() == 0;
    if (follows_ || stopped) go_to(channel_.history.newest());
    update_controls();
}

void PlotWindow::go_to(Integer number) {
    History::Entry entry = channel_.history.nearest(number);
    follows_ = number >= channel_.history.newest() || (follows_ && number > shown_ && !replaying_);
    if (entry.number != shown_) {
        shown_ = entry.number;
        viewer_.show(std::move(entry.scene));
        area_->invalidate();
    }
    update_controls();
}

void PlotWindow::go_on() {
    replaying_ = false;
    follows_ = true;
    // The process may end with the script.
    placement_->keep_now();
    script_ = ScriptState::running;
    notify_();
    refresh();
}

void PlotWindow::close() {
    placement_->keep_now();
    hide();
    replaying_ = false;
    channel_.closed = true;
    notify_();
}

void PlotWindow::toggle_replay() {
    replaying_ = !replaying_;
    Fl::remove_timeout(replay_step, this);
    if (replaying_) Fl::add_timeout(replay_interval, replay_step, this);
    go_to(replaying_ && shown_ == channel_.history.newest() ? channel_.history.oldest() : shown_);
}

void PlotWindow::replay_step(void* window) {
    auto& self = *static_cast<PlotWindow*>(window);
    if (!self.replaying_) return;
    self.replaying_ = self.shown_ + 1 < self.channel_.history.newest();
    self.go_to(self.shown_ + 1);
    Fl::add_timeout(replay_interval, replay_step, window);
}

void PlotWindow::save(const Scene& scene, const std::vector<View>& views, const std::string& path) {
    try {
        save_picture(scene, path, format_of(path).value_or(Format::png), views);
        folder_ = fs::path(path).parent_path();
        set_status("Saved " + fs::absolute(path).lexically_normal().string());
    } catch (const std::exception& error) {
        set_status(error.what());
    }
}

void PlotWindow::choose_file() {
    // The script goes on drawing while the user chooses.
    const ScenePtr scene = viewer_.scene();
    const std::vector<View> views = viewer_.views();
    std::string path = desktop::choose_file({"Save as .png, .svg, .pdf or .eps",
                                             folder_,
                                             unused_picture(folder_).filename(),
                                             {".png", ".svg", ".pdf", ".eps"}});
    if (path.empty() || shown() == 0) return;
    if (!format_of(path)) path += ".png";
    if (!is_taken(path) || fl_choice("This file exists. Replace it?", "Keep it", "Replace", nullptr) == 1)
        save(*scene, views, path);
}

bool PlotWindow::press(char key) {
    if (key == '?')
        area_->toggle_help();
    else if (key == 'p')
        go_to(shown_ - 1);
    else if (key == ' ')
        toggle_replay();
    else if (key == 'w')
        save(*viewer_.scene(), viewer_.views(), unused_picture(folder_));
    else if (viewer_.press(key, area_->cursor()))
        area_->invalidate();
    else
        return false;
    if (key == '*')
        set_status(viewer_.chosen().keeps_viewpoint() ? "The viewpoint is kept" : "Each plot has its own viewpoint");
    update_controls();
    return true;
}

bool PlotWindow::press_named(int key) {
    const auto pan = [this](double x, double y) {
        viewer_.chosen().pan(pan_step * x, pan_step * y);
        area_->invalidate();
    };
    switch (key) {
    case FL_Enter:
    case FL_KP_Enter: follows_ ? go_on() : go_to(shown_ + 1); break;
    case FL_Home: go_to(channel_.history.oldest()); break;
    case FL_End: go_to(channel_.history.newest()); break;
    case FL_Escape: area_->shows_help() ? area_->toggle_help() : close(); break;
    case FL_Left: pan(-1, 0); break;
    case FL_Right: pan(1, 0); break;
    case FL_Up: pan(0, -1); break;
    case FL_Down: pan(0, 1); break;
    default: return false;
    }
    return true;
}

int PlotWindow::handle(int event) {
    if (event != FL_KEYBOARD && event != FL_SHORTCUT) return Fl_Double_Window::handle(event);
    if (const int key = Fl::event_key(); Fl::event_ctrl() != 0 && (key == '=' || key == '+' || key == '-')) {
        area_->change_text_size(key == '-' ? -1 : 1);
        return 1;
    }
    return press_named(Fl::event_key()) || (Fl::event_length() == 1 && press(Fl::event_text()[0])) ? 1 : 0;
}

void PlotWindow::update_controls() {
    static constexpr std::array<const char*, 3> states{"running", "paused", "finished"};
    static constexpr std::array<const char*, 3> hints{"The script is running", "Paused: press Enter to go on",
                                                      "Finished: press Enter to close"};
    const ScriptState script = script_;
    const bool can_cut = viewer_.chosen().can_cut();
    for (const auto& [button, flag] : switches_) {
        button->value(viewer_.chosen().view().*flag ? 1 : 0);
        enable(*button, flag != &View::cut || can_cut);
    }
    cut_slider_->value(viewer_.chosen().view().cut_shift);
    enable(*cut_slider_, can_cut);
    set_text(*go_on_, script == ScriptState::finished ? "Close" : "Continue");
    enable(*go_on_, script != ScriptState::running);
    go_on_->color(script == ScriptState::paused ? fl_rgb_color(255, 214, 110) : FL_BACKGROUND_COLOR);

    const Integer oldest = channel_.history.oldest();
    const Integer newest = channel_.history.newest();
    history_slider_->bounds(static_cast<double>(std::min(oldest, newest - 1)), static_cast<double>(newest));
    history_slider_->value(static_cast<double>(shown_));
    enable(*history_slider_, newest > oldest);
    enable(*replay_, newest > oldest);
    set_text(*replay_, replaying_ ? "Stop" : "Replay");

    const std::string position = fmt::format("plot {} of {}", shown_, newest);
    set_text(*position_, position);
    set_text(*script_state_, hints[static_cast<int>(script)]);
    const std::string title = fmt::format("{} - {} - {}", title_, position, states[static_cast<int>(script)]);
    if (label() == nullptr || title != label()) copy_label(title.c_str());
}

void PlotWindow::set_status(const std::string& text) {
    set_text(*status_, text);
}

} // namespace ritz::plot
