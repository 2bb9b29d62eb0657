// The editor's widgets. FLTK's groups own the widgets that are made in them.
#include "editor/editor.hpp"
#include "modules/window/desktop/memory.hpp"
#include "modules/window/desktop/scale.hpp"

#include <FL/Fl.H>
#include <algorithm>
#include <cmath>

namespace ritz::editor {
namespace {

// The widgets are made at these sizes, and then scaled.
constexpr int first_width = desktop::usual_editor.width;
constexpr int first_height = desktop::usual_editor.height;
constexpr int bar_height = 30;
constexpr int tab_height = 26;

constexpr const char* font_size_name = "editor-text-size";
constexpr int least_font_size = 8;
constexpr int most_font_size = 40;

/// The script above, and two panes side by side below it. They keep their proportions: Fl_Tile would give all of a
/// larger window to the last, and Fl_Group would let rounding errors add up while the window is dragged.
class Panes : public Fl_Tile {
public:
    Panes(int x, int y, int width, int height) : Fl_Tile(x, y, width, height), limits_(new Fl_Box(0, 0, 0, 0)) {
        limits_->hide();
        resizable(limits_);
    }

    void arrange(Fl_Widget& top, Fl_Widget& left, Fl_Widget& right) {
        top_ = &top;
        left_ = &left;
        right_ = &right;
        resize(x(), y(), w(), h());
    }

    void resize(int x, int y, int width, int height) override {
        const int smallest = desktop::scaled(80);
        Fl_Widget::resize(x, y, width, height);
        const int above = static_cast<int>(std::lround(top_share_ * height));
        const int before = static_cast<int>(std::lround(left_share_ * width));
        top_->resize(x, y, width, above);
        left_->resize(x, y + above, before, height - above);
        right_->resize(x + before, y + above, width - before, height - above);
        limits_->resize(x + smallest, y + smallest, width - 2 * smallest, height - 2 * smallest);
        init_sizes();
    }

    int handle(int event) override {
        const int handled = Fl_Tile::handle(event);
        if (event == FL_DRAG || event == FL_RELEASE) {
            top_share_ = 1.0 * top_->h() / h();
            left_share_ = 1.0 * left_->w() / w();
        }
        return handled;
    }

private:
    /// Bounds how far the borders can be dragged.
    Fl_Box* limits_;
    Fl_Widget *top_ = nullptr, *left_ = nullptr, *right_ = nullptr;
    double top_share_ = 2.0 / 3;
    double left_share_ = 0.6;
};

} // namespace

Editor::Editor(Settings settings) : Fl_Double_Window(first_width, first_height), settings_(std::move(settings)) {
    add_toolbar();
    add_panes();
    find_bar_ = new FindBar(bar_height, first_width);
    find_bar_->hide();
    add_status_bar();
    end();
    fill_menus();
    resizable(panes_);
    desktop::enlarge(*this);
    size_range(desktop::scaled(desktop::least_window_width), desktop::scaled(first_height / 2));
    font_size_ = desktop::recall_number(font_size_name, first_font_size, least_font_size, most_font_size);
    set_font_size(font_size_);
    placement_ = desktop::Placement::of_editor(*this);
    connect(*this, [this] { quit(); });
}

void Editor::connect(Fl_Widget& widget, Action action) {
    widget.callback(perform, &actions_.emplace_back(std::move(action)));
}

void Editor::add_toolbar() {
    constexpr int menu_width = 390;
    constexpr int button_width = 80;
    auto* bar = new Fl_Group(0, 0, first_width, bar_height);
    menu_ = new Fl_Menu_Bar(0, 0, menu_width, bar_height);
    menu_->box(FL_FLAT_BOX);
    int left = menu_width;
    const auto add_button = [&](const char* label, const char* tip, Fl_Color colour, Action action) {
        auto* button = new Fl_Button(left, 2, button_width - 4, bar_height - 4, label);
        left += button_width;
        button->tooltip(tip);
        button->labelcolor(colour);
        button->clear_visible_focus();
        connect(*button, std::move(action));
        return button;
    };
    add_button("@-2>  Run", "Save and run the script (F5)", 0x11632900, [this] { run(); });
    stop_button_ = add_button("@-4square  Stop", "Stop the script (Shift+F5)", error_colour, [this] { stop(); });
    bar->resizable(new Fl_Box(left, 0, first_width - left, bar_height));
    bar->end();
}

void Editor::add_panes() {
    constexpr int height = first_height - 2 * bar_height;
    auto* panes = new Panes(0, bar_height, first_width, height);
    scripts_ = new Fl_Group(0, bar_height, first_width, height);
    tab_bar_ = new TabBar(0, bar_height, first_width, tab_height);
    // This stretches, and so do the views that are laid on it.
    scripts_->resizable(new Fl_Box(0, bar_height + tab_height, first_width, height - tab_height));
    scripts_->resizable()->hide();
    scripts_->end();
    output_ = new TextPane(0, bar_height, first_width, height);
    help_ = new TextPane(0, bar_height, first_width, height);
    panes->end();
    panes->arrange(*scripts_, *output_, *help_);
    panes_ = panes;

    help_->color(0xFAFAF600);
    for (TextPane* pane : {output_, help_}) pane->wrap_mode(Fl_Text_Display::WRAP_AT_BOUNDS, 0);
    output_->remark("What the script prints appears here.");
    output_->on_click = [this](const Place& place) { attempt([&] { go_to(place); }); };
    tab_bar_->on_choose = [this](int number) { show_tab(*std::next(tabs_.begin(), number)); };
    tab_bar_->on_close = [this](int number) { attempt([&] { close_tab(*std::next(tabs_.begin(), number)); }); };
}

void Editor::add_status_bar() {
    constexpr int top = first_height - bar_height;
    constexpr int label_width = 48;
    constexpr int input_width = 180;
    auto* bar = new Fl_Group(0, top, first_width, bar_height);
    bar->box(FL_FLAT_BOX);
    input_ = new Fl_Input(label_width, top + 3, input_width, bar_height - 6, "Input");
    input_->tooltip("A line for the running script's cin");
    input_->when(FL_WHEN_ENTER_KEY_ALWAYS);
    connect(*input_, [this] {
        if (run_) run_->send_line(input_->value());
        input_->value("");
    });
    status_ = new Fl_Box(FL_FLAT_BOX, label_width + input_width, top, first_width - label_width - input_width,
                         bar_height, "");
    status_->align(FL_ALIGN_INSIDE | FL_ALIGN_RIGHT | FL_ALIGN_CLIP);
    bar->resizable(status_);
    bar->end();
}

void Editor::show_find_bar(bool shown) {
    if (shown != (find_bar_->visible() != 0)) {
        const int shift = shown ? find_bar_->h() : -find_bar_->h();
        find_bar_->resize(0, desktop::scaled(bar_height), w(), find_bar_->h());
        panes_->resize(0, panes_->y() + shift, w(), panes_->h() - shift);
        init_sizes();
        redraw();
    }
    if (shown) {
        find_bar_->show();
        find_bar_->start();
    } else {
        find_bar_->hide();
        script().take_focus();
    }
}

void Editor::set_font_size(int size) {
    size = std::clamp(size, least_font_size, most_font_size);
    if (size != font_size_) desktop::remember(font_size_name, std::to_string(size));
    font_size_ = size;
    for (const Tab& tab : tabs_) tab.view->set_font_size(size);
    for (TextPane* pane : {output_, help_}) pane->set_font_size(size - 1);
}

void Editor::resize(int x, int y, int width, int height) {
    Fl_Double_Window::resize(x, y, width, height);
    if (placement_) placement_->keep_soon();
}

int Editor::handle(int event) {
    // FLTK would close the window.
    if (event == FL_KEYBOARD && Fl::event_key() == FL_Escape) {
        show_find_bar(false);
        return 1;
    }
    if (event == FL_KEYBOARD && Fl::event_key() == 'z' && Fl::event_ctrl() != 0 && Fl::event_shift() != 0) {
        script().redo();
        return 1;
    }
    if (event == FL_KEYBOARD && Fl::event_key() == FL_Tab && Fl::event_ctrl() != 0) {
        show_next_tab(Fl::event_shift() != 0 ? -1 : 1);
        return 1;
    }
    return Fl_Double_Window::handle(event);
}

} // namespace ritz::editor
