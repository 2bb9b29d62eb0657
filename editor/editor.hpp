// The editor's window, and what its commands do.
#pragma once

#include "editor/dialogs.hpp"
#include "editor/manual_window.hpp"
#include "editor/panes/find_bar.hpp"
#include "editor/panes/tab_bar.hpp"
#include "editor/script_run.hpp"
#include "modules/window/desktop/placement.hpp"

#include <FL/Fl_Double_Window.H>
#include <FL/Fl_Menu_Bar.H>
#include <FL/Fl_Tile.H>
#include <deque>
#include <future>
#include <list>

namespace ritz::editor {

/// One open script.
struct Tab {
    bool modified() const { return view->text() != document.saved_text; }
    /// What the compiler's messages call it.
    std::string path_or_name() const { return document.path.empty() ? document.name() : document.path; }

    Document document;
    Draft draft;
    /// The window owns it.
    ScriptView* view = nullptr;
    /// Its text has changed since the draft was kept.
    bool is_draft_due = false;
    /// As the last check found it; empty before that.
    std::string main_script;
};

class Editor : public Fl_Double_Window {
public:
    /// Scripts are checked with these settings.
    explicit Editor(Settings settings);
    ~Editor() override;

    /// Shows the window on a file, or on a new script if `path` is empty, and offers what a crash has left.
    void start(const std::string& path);

    int handle(int event) override;
    void resize(int x, int y, int width, int height) override;

private:
    // layout.cpp
    void add_toolbar();
    void add_panes();
    void add_status_bar();
    void connect(Fl_Widget& widget, Action action);
    void show_find_bar(bool shown);
    void set_font_size(int size);

    // menus.cpp
    void fill_menus();
    void add_file_menu();
    void add_examples();
    void add_help_menu();
    void add_command(const std::string& path, int shortcut, Action action, int flags = 0);
    ManualWindow& manual();

    // tabs.cpp. Those that return a bool give false if the user has cancelled.
    ScriptView& script() const { return *shown_->view; }
    /// Takes the place of a new script that was never touched.
    Tab& add_tab(Document document);
    void show_tab(Tab& tab);
    void show_next_tab(int step);
    bool may_close(Tab& tab);
    void close_tab(Tab& tab);
    void remove_tab(Tab& tab);
    Tab* find_tab(const std::string& path);
    Tab& new_script();
    Tab& open(const std::string& path, bool is_example = false);
    void quit();

    // files.cpp
    void choose_and_open();
    std::string choose_file(const Document& document, bool to_save) const;
    /// What a crash has left of one file, or of all if `path` is empty.
    void recover(const std::string& path);
    bool save(Tab& tab);
    bool save_as(Tab& tab);
    bool write(Tab& tab, Document target);
    /// Takes the file's present text, as a step that can be undone.
    static void reload(Tab& tab);
    /// Reloads what another program has written, unless there are changes to lose.
    void follow_files();
    void keep_drafts();
    static std::vector<std::string> recent_files();
    void note_recent(const std::string& path);

    // editor.cpp
    struct Check {
        std::string main_script;
        std::vector<Message> messages;
    };

    analysis::Workspace workspace() const;
    std::unique_ptr<analysis::Assistant> assistant_for(const Tab& tab) const;
    void run();
    void stop();
    void go_to(const Place& place);
    void go_to_next_mistake();
    static void tick(void* editor);
    static Check check(const analysis::Workspace& workspace, const std::string& path);
    void advance_check();
    std::vector<Mistake> locate(const std::vector<Message>& messages) const;
    void show_state();

    Fl_Menu_Bar* menu_ = nullptr;
    Fl_Button* stop_button_ = nullptr;
    FindBar* find_bar_ = nullptr;
    Fl_Tile* panes_ = nullptr;
    /// The tab bar, and the views of all the tabs, one over another.
    Fl_Group* scripts_ = nullptr;
    TabBar* tab_bar_ = nullptr;
    TextPane *output_ = nullptr, *help_ = nullptr;
    Fl_Input* input_ = nullptr;
    Fl_Box* status_ = nullptr;
    std::deque<Action> actions_, menu_actions_;
    /// The list of recent files has changed. A menu cannot be rebuilt while it is in use.
    bool are_menus_due_ = false;
    std::unique_ptr<ManualWindow> manual_;
    std::unique_ptr<desktop::Placement> placement_;
    int font_size_ = first_font_size;

    Settings settings_;
    std::list<Tab> tabs_;
    Tab* shown_ = nullptr;
    std::optional<ScriptRun> run_;
    /// What the messages in the output pane are relative to.
    Document last_run_;
    std::string last_run_folder_;
    /// Where that script is now, if it is open: it may have been saved under another name since.
    Tab* last_run_tab_ = nullptr;
    std::chrono::steady_clock::time_point last_look_at_files_;

    /// The compiler works on another thread, once typing pauses.
    std::future<Check> check_;
    std::optional<std::chrono::steady_clock::time_point> unchecked_change_;
    /// The name of the script that the shown file is a part of, if it is.
    std::string part_of_;
    std::string draft_trouble_;
};

} // namespace ritz::editor
