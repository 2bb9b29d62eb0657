// The editor's menus.
#include "base/process/module.hpp"
#include "editor/editor.hpp"
#include "modules/window/desktop/file_dialog.hpp"

#include <FL/Fl.H>
#include <filesystem>
#include <fmt/core.h>
#include <set>

namespace ritz::editor {
namespace {

namespace fs = std::filesystem;

constexpr int control = FL_CTRL;
constexpr int last = FL_MENU_DIVIDER;

/// FLTK reads these letters in a menu's path as commands, and a slash as the start of a submenu.
std::string menu_label(const std::string& name, bool slashes_nest = true) {
    std::string label;
    for (const char letter : desktop::literal_label(name)) {
        if (letter == '&') label += '&';
        if (letter == '_' || letter == '\\' || (letter == '/' && !slashes_nest)) label += '\\';
        label += letter;
    }
    return label;
}

} // namespace

void Editor::add_command(const std::string& path, int shortcut, Action action, int flags) {
    menu_->add(path.c_str(), shortcut, perform, &menu_actions_.emplace_back(std::move(action)), flags);
}

void Editor::add_file_menu() {
    add_command("&File/&New", control + 'n', [this] { new_script(); });
    add_command("&File/&Open...", control + 'o', [this] { choose_and_open(); });
    int number = 0;
    for (const fs::path path : recent_files()) {
        // FLTK's menus hold labels of a bounded length.
        constexpr std::size_t longest_folder = 100;
        const std::string folder = path.parent_path();
        const std::string label = path.filename().string() + (folder.size() <= longest_folder ? "   in " + folder : "");
        add_command(fmt::format("&File/Open &recent/&{}  {}", ++number, menu_label(label, false)), 0,
                    [this, path] { open(path); });
    }
    add_command("&File/&Save", control + 's', [this] { save(*shown_); });
    add_command("&File/Save &as...", control + FL_SHIFT + 's', [this] { save_as(*shown_); }, last);
    add_command("&File/&Close", control + 'w', [this] { close_tab(*shown_); });
    add_command("&File/&Quit", control + 'q', [this] { quit(); });
}

void Editor::fill_menus() {
    are_menus_due_ = false;
    menu_->clear();
    menu_actions_.clear();
    add_file_menu();

    add_command("&Edit/&Undo", control + 'z', [this] { script().undo(); });
    add_command("&Edit/&Redo", control + 'y', [this] { script().redo(); }, last);
    add_command("&Edit/Cu&t", control + 'x', [this] { script().command(Fl_Text_Editor::kf_cut); });
    add_command("&Edit/&Copy", control + 'c', [this] { script().command(Fl_Text_Editor::kf_copy); });
    add_command("&Edit/&Paste", control + 'v', [this] { script().command(Fl_Text_Editor::kf_paste); });
    add_command("&Edit/Select &all", control + 'a', [this] { script().command(Fl_Text_Editor::kf_select_all); }, last);
    add_command("&Edit/&Find and replace", control + 'f', [this] { show_find_bar(true); });
    add_command("&Edit/Find &next", FL_F + 3, [this] { find_bar_->find(true); });
    add_command("&Edit/Find pre&vious", FL_SHIFT + FL_F + 3, [this] { find_bar_->find(false); }, last);
    add_command("&Edit/Complete the na&me", control + ' ', [this] { script().complete(); });
    add_command("&Edit/C&omment or uncomment", control + '/', [this] { script().toggle_comments(); });

    add_command("&View/&Larger text", control + '=', [this] { set_font_size(font_size_ + 2); });
    add_command("&View/&Smaller text", control + '-', [this] { set_font_size(font_size_ - 2); }, last);
    add_command("&View/&Next tab", control + FL_Page_Down, [this] { show_next_tab(1); });
    add_command("&View/&Previous tab", control + FL_Page_Up, [this] { show_next_tab(-1); });

    add_command("&Script/&Run", FL_F + 5, [this] { run(); });
    add_command("&Script/&Stop", FL_SHIFT + FL_F + 5, [this] { stop(); }, last);
    add_command("&Script/Next &error", FL_F + 8, [this] { go_to_next_mistake(); });
    add_examples();
    add_help_menu();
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

void Editor::add_help_menu() {
    const auto add_page = [this](const std::string& label, const char* page, int shortcut = 0) {
        add_command("&Help/" + label, shortcut, [this, page] { manual().show_page(page); });
    };
    add_page("&Tutorial", "tutorial", FL_F + 1);
    add_page("&Gallery", "gallery");
    add_page("The &language", "language");
    add_page("&Plots", "plots");
    add_page("The &editor", "editor");
    add_page("&Reference", "reference");
}

ManualWindow& Editor::manual() {
    if (manual_) return *manual_;
    manual_ = std::make_unique<ManualWindow>();
    // Showing a window that is up brings it to the front.
    manual_->on_script = [this](const std::string& text) {
        new_script().view->replace(0, 0, text);
        script().select(0, 0);
        show();
    };
    manual_->on_example = [this](const std::string& path) {
        open(path, true);
        show();
    };
    return *manual_;
}

} // namespace ritz::editor
