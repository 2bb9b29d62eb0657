// The editor's window, and what its commands do.
#pragma once

#include "editor/find_bar.hpp"
#include "editor/script_run.hpp"

#include <FL/Fl_Double_Window.H>
#include <FL/Fl_Menu_Bar.H>
#include <FL/Fl_Tile.H>
#include <deque>
#include <future>

namespace ritz::editor {

using Action = std::function<void()>;

/// Shows a failure in a dialog, since no exception may pass through FLTK.
void attempt(const Action& action);

class Editor : public Fl_Double_Window {
public:
    /// Scripts are checked with these settings.
    explicit Editor(Settings settings);
    ~Editor() override;

    /// Shows the window on a file, or on a new script if `path` is empty, and offers what a crash has left.
    void start(const std::string& path);

    int handle(int event) override;

private:
    // layout.cpp
    void add_toolbar();
    void add_panes();
    void add_status_bar();
    void add_menus();
    void add_examples();
    void add_command(const std::string& path, int shortcut, Action action, int flags = 0);
    void connect(Fl_Widget& widget, Action action);
    void show_find_bar(bool shown);
    void change_font_size(int step);

    // editor.cpp. Those that return a bool give false if the user has cancelled.
    bool modified() const { return script_->text() != document_.saved_text; }
    bool may_leave_document();
    void show_document(Document document);
    void recover(const std::string& path);
    void open(const std::string& path, bool is_example = false);
    void choose_and_open();
    bool save();
    bool save_as();
    bool write(Document target);
    /// Takes the file's present text, as a step that can be undone.
    void reload();
    /// Reloads what another program has written, unless there are changes to lose.
    void follow_file();
    void quit();

    void run();
    void stop();
    void go_to(const Place& place);
    void go_to_next_mistake();

    static void tick(void* editor);
    void keep_draft();
    std::string checked_name() const { return document_.path.empty() ? document_.name() : document_.path; }
    void advance_check();
    std::vector<Mistake> locate(const std::vector<Message>& messages) const;
    void show_state();

    Fl_Menu_Bar* menu_ = nullptr;
    Fl_Button* stop_button_ = nullptr;
    FindBar* find_bar_ = nullptr;
    Fl_Tile* panes_ = nullptr;
    ScriptView* script_ = nullptr;
    TextPane *output_ = nullptr, *help_ = nullptr;
    Fl_Input* input_ = nullptr;
    Fl_Box* status_ = nullptr;
    std::deque<Action> actions_;

    Settings settings_;
    Document document_;
    Draft draft_;
    std::optional<ScriptRun> run_;
    /// What the messages in the output pane are relative to.
    Document last_run_;
    /// Where that script is now: it may have been saved under another name since.
    std::string last_run_script_;
    std::chrono::steady_clock::time_point last_look_at_file_;

    /// The compiler works on another thread, once typing pauses.
    std::future<std::vector<Message>> check_;
    std::optional<std::chrono::steady_clock::time_point> unchecked_change_;
    std::string draft_trouble_;
};

} // namespace ritz::editor
