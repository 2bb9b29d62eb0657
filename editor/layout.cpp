// The editor's widgets and menus. FLTK's groups own the widgets that are made in them.
#include "base/module.hpp"
#include "editor/editor.hpp"

#include <FL/Fl.H>
#include <algorithm>
#include <cmath>
#include <filesystem>
#include <set>

namespace ritz::editor {
namespace {

namespace fs = std::filesystem;

constexpr int first_width = 1000;
constexpr int first_height = 740;
constexpr int least_width = 640;
constexpr int bar_height = 30;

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
        constexpr int smallest = 60;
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

void perform(Fl_Widget* /*widget*/, void* action) {
    attempt(*static_cast<Action*>(action));
}

/// FLTK reads these letters in a menu's path as commands.
std::string menu_label(const std::string& name) {
    std::string label;
    for (const char letter : literal_label(name)) {
        if (letter == '&' || letter == '_' || letter == '\\') label += letter == '&' ? '&' : '\\';
        label += letter;
    }
    return label;
}

} // namespace

Editor::Editor(Settings settings) : Fl_Double_Window(first_width, first_height), settings_(std::move(settings)) {
    add_toolbar();
    add_panes();
    find_bar_ = new FindBar(bar_height, first_width, *script_);
    find_bar_->hide();
    add_status_bar();
    end();
    add_menus();
    resizable(panes_);
    size_range(least_width, first_height / 2);
    size(std::min(first_width, Fl::w()), std::min(first_height, Fl::h() - bar_height));
    connect(*this, [this] { quit(); });
}

void Editor::connect(Fl_Widget& widget, Action action) {
    widget.callback(perform, &actions_.emplace_back(std::move(action)));
}

void Editor::add_command(const std::string& path, int shortcut, Action action, int flags) {
    menu_->add(path.c_str(), shortcut, perform, &actions_.emplace_back(std::move(action)), flags);
}

void Editor::add_toolbar() {
    constexpr int menu_width = 330;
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
    script_ = new ScriptView(0, bar_height, first_width, height);
    output_ = new TextPane(0, bar_height, first_width, height);
    help_ = new TextPane(0, bar_height, first_width, height);
    panes->end();
    panes->arrange(*script_, *output_, *help_);
    panes_ = panes;

    help_->color(0xFAFAF600);
    for (TextPane* pane : {output_, help_}) pane->wrap_mode(Fl_Text_Display::WRAP_AT_BOUNDS, 0);
    output_->remark("What the script prints appears here.");
    output_->on_click = [this](const Place& place) { attempt([&] { go_to(place); }); };
    script_->on_change = [this] { unchecked_change_ = std::chrono::steady_clock::now(); };
}

void Editor::add_status_bar() {
    constexpr int top = first_height - bar_height;
    constexpr int label_width = 48;
    constexpr int input_width = 240;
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

void Editor::add_menus() {
    constexpr int control = FL_CTRL;
    constexpr int last = FL_MENU_DIVIDER;
    add_command("&File/&New", control + 'n', [this] { open(""); });
    add_command("&File/&Open...", control + 'o', [this] { choose_and_open(); });
    add_command("&File/&Save", control + 's', [this] { save(); });
    add_command("&File/Save &as...", control + FL_SHIFT + 's', [this] { save_as(); }, last);
    add_command("&File/&Quit", control + 'q', [this] { quit(); });

    add_command("&Edit/&Undo", control + 'z', [this] { script_->undo(); });
    add_command("&Edit/&Redo", control + 'y', [this] { script_->redo(); }, last);
    add_command("&Edit/Cu&t", control + 'x', [this] { script_->command(Fl_Text_Editor::kf_cut); });
    add_command("&Edit/&Copy", control + 'c', [this] { script_->command(Fl_Text_Editor::kf_copy); });
    add_command("&Edit/&Paste", control + 'v', [this] { script_->command(Fl_Text_Editor::kf_paste); });
    add_command("&Edit/Select &all", control + 'a', [this] { script_->command(Fl_Text_Editor::kf_select_all); }, last);
    add_command("&Edit/&Find and replace", control + 'f', [this] { show_find_bar(true); });
    add_command("&Edit/Find &next", FL_F + 3, [this] { find_bar_->find(true); });
    add_command("&Edit/Find pre&vious", FL_SHIFT + FL_F + 3, [this] { find_bar_->find(false); }, last);
    add_command("&Edit/Complete the na&me", control + ' ', [this] { script_->complete(); });
    add_command("&Edit/C&omment or uncomment", control + '/', [this] { script_->toggle_comments(); });

    add_command("&View/&Larger text", control + '=', [this] { change_font_size(2); });
    add_command("&View/&Smaller text", control + '-', [this] { change_font_size(-2); });

    add_command("&Script/&Run", FL_F + 5, [this] { run(); });
    add_command("&Script/&Stop", FL_SHIFT + FL_F + 5, [this] { stop(); }, last);
    add_command("&Script/Next &error", FL_F + 8, [this] { go_to_next_mistake(); });
    add_examples();
}

void Editor::add_examples() {
    const fs::path folder = find_installed("share/ritz/examples");
    std::set<fs::path> scripts;
    std::error_code no_examples;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder, no_examples))
        if (entry.path().extension() == ".edp") scripts.insert(entry.path());
    for (const fs::path& script : scripts)
        add_command("E&xamples/" + menu_label(script.lexically_relative(folder).replace_extension()), 0,
                    [this, script] { open(script, true); });
}

void Editor::show_find_bar(bool shown) {
    if (shown != (find_bar_->visible() != 0)) {
        const int shift = shown ? FindBar::bar_height : -FindBar::bar_height;
        find_bar_->resize(0, bar_height, w(), FindBar::bar_height);
        panes_->resize(0, panes_->y() + shift, w(), panes_->h() - shift);
        init_sizes();
        redraw();
    }
    if (shown) {
        find_bar_->show();
        find_bar_->start();
    } else {
        find_bar_->hide();
        script_->take_focus();
    }
}

void Editor::change_font_size(int step) {
    constexpr int smallest = 8;
    constexpr int largest = 40;
    const int size = std::clamp(script_->textsize() + step, smallest, largest);
    script_->set_font_size(size);
    for (TextPane* pane : {output_, help_}) pane->set_font_size(size - 1);
}

int Editor::handle(int event) {
    // FLTK would close the window.
    if (event == FL_KEYBOARD && Fl::event_key() == FL_Escape) {
        show_find_bar(false);
        return 1;
    }
    if (event == FL_KEYBOARD && Fl::event_key() == 'z' && Fl::event_ctrl() != 0 && Fl::event_shift() != 0) {
        script_->redo();
        return 1;
    }
    return Fl_Double_Window::handle(event);
}

} // namespace ritz::editor
