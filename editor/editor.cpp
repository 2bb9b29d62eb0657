// How the editor runs and checks its scripts, and shows the outcome.
#include "editor/editor.hpp"

#include "base/error.hpp"
#include "base/files/same_file.hpp"
#include "modules/window/desktop/file_dialog.hpp"

#include <FL/Fl.H>
#include <algorithm>
#include <filesystem>

namespace ritz::editor {
namespace {

namespace fs = std::filesystem;
using analysis::Workspace;

constexpr double tick_seconds = 0.04;
constexpr std::chrono::milliseconds typing_pause(300);

Help general_help() {
    return {{Style::plain, "Put the cursor on a name to see what it does.\n\n"},
            {Style::remark, "F5 runs the script.\nCtrl+Space completes a name.\nF1 opens the tutorial.\n"
                            "The Examples menu has scripts to start from."}};
}

} // namespace

Editor::~Editor() {
    Fl::remove_timeout(tick, this);
}

void Editor::start(const std::string& path) {
    const Document& document = add_tab(path.empty() ? Document() : Document::open(path)).document;
    if (document.is_missing()) {
        output_->clear_text();
        output_->append(fmt::format("There is no file {}.\n", document.path), Style::error);
        output_->remark("This is a new, empty script. Saving it makes that file.");
    } else if (!path.empty()) {
        note_recent(document.path);
    }
    show();
    script().take_focus();
    Fl::add_timeout(tick_seconds, tick, this);
    attempt([this, file = document.path] { recover(file); });
}

Workspace Editor::workspace() const {
    Workspace known{.recent = recent_files(), .settings = settings_};
    // Of two scripts that include one file, that which ran last is meant.
    for (const Tab& tab : tabs_)
        known.open.emplace(&tab == last_run_tab_ ? known.open.begin() : known.open.end(), tab.path_or_name(),
                           tab.view->text());
    return known;
}

std::unique_ptr<analysis::Assistant> Editor::assistant_for(const Tab& tab) const {
    const std::string path = tab.path_or_name();
    return std::make_unique<analysis::Assistant>(workspace(), tab.main_script.empty() ? path : tab.main_script, path);
}

void Editor::run() {
    const Workspace known = workspace();
    const std::string path = known.main_script(shown_->path_or_name());
    Tab& asked_from = *shown_;
    Tab* main = find_tab(path);
    if (main == nullptr) {
        main = &open(path, asked_from.document.is_example);
        show_tab(asked_from);
    }
    UnsavedFiles texts;
    for (const std::string& part : known.parts_of(path)) {
        Tab* tab = find_tab(part);
        if (tab == nullptr) continue;
        const bool is_copied = !main->document.has_own_file() && tab->document.folder() == main->document.folder();
        if (!tab->document.has_own_file() && is_copied)
            texts.emplace_back(tab->document.name(), tab->view->text());
        else if ((tab->document.has_own_file() || tab->modified()) && !save(*tab))
            return;
    }
    run_.emplace(main->document, texts, *output_);
    last_run_ = main->document;
    last_run_tab_ = main;
    last_run_folder_ = run_->working_folder();
    show_state();
}

void Editor::stop() {
    if (run_) run_->stop();
}

void Editor::go_to(const Place& place) {
    if (place.file != last_run_.name()) {
        const fs::path where_it_ran = fs::path(last_run_folder_) / place.file;
        const bool is_of_example = last_run_.is_example && !fs::exists(where_it_ran);
        open(is_of_example ? fs::path(last_run_.folder()) / place.file : where_it_ran, is_of_example);
    } else if (last_run_tab_ != nullptr) {
        show_tab(*last_run_tab_);
    } else if (last_run_.path.empty()) {
        fail("the script that printed this was never saved, and is no longer open");
    } else {
        open(last_run_.path, last_run_.is_example);
    }
    const int position = script().position_of(place.line, place.column);
    script().select(position, position);
}

void Editor::go_to_next_mistake() {
    const std::vector<Mistake>& mistakes = script().mistakes();
    if (mistakes.empty()) return;
    const auto later = std::find_if(mistakes.begin(), mistakes.end(),
                                    [&](const Mistake& mistake) { return mistake.begin > script().insert_position(); });
    const int position = (later != mistakes.end() ? *later : mistakes.front()).begin;
    script().select(position, position);
    script().take_focus();
}

void Editor::tick(void* editor) {
    auto& self = *static_cast<Editor*>(editor);
    if (self.run_ && !self.run_->advance()) self.run_.reset();
    // A dialog may be asking about the draft or the file.
    if (Fl::modal() == nullptr) {
        self.follow_files();
        self.advance_check();
        if (self.are_menus_due_ && Fl::grab() == nullptr) self.fill_menus();
    }
    self.show_state();
    Fl::add_timeout(tick_seconds, tick, editor);
}

Editor::Check Editor::check(const Workspace& workspace, const std::string& path) {
    try {
        const std::string main = workspace.main_script(path);
        Settings settings = workspace.settings;
        // A run would work in that folder.
        settings.include_folders.insert(settings.include_folders.begin(), fs::path(main).parent_path());
        UnsavedFiles files = workspace.open;
        std::erase_if(files, [](const auto& file) { return !fs::path(file.first).is_absolute(); });
        return {main, Interpreter(settings).check(workspace.text_of(main), main, files)};
    } catch (const std::exception& error) {
        return {path, {{{path, 1, 1}, error.what()}}};
    }
}

void Editor::advance_check() {
    if (check_.valid()) {
        if (check_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return;
        const Check done = check_.get();
        if (!unchecked_change_) {
            script().set_mistakes(locate(done.messages));
            shown_->main_script = done.main_script;
            script().forget_names();
            part_of_ = done.main_script == shown_->path_or_name() ? "" : fs::path(done.main_script).filename();
        }
    }
    if (!unchecked_change_ || std::chrono::steady_clock::now() - *unchecked_change_ < typing_pause) return;
    unchecked_change_.reset();
    keep_drafts();
    check_ = std::async(std::launch::async, check, workspace(), shown_->path_or_name());
}

std::vector<Mistake> Editor::locate(const std::vector<Message>& messages) const {
    std::vector<Mistake> mistakes;
    for (const Message& message : messages) {
        const auto& [file, line, column, length] = message.place;
        if (is_same_file(file, shown_->path_or_name())) {
            mistakes.push_back(
                {script().position_of(line, column), script().position_of(line, column + length), message});
        } else if (!file.empty()) {
            // It is in another part of the script: the first mention of that file stands for it.
            const std::string name = fs::path(file).filename();
            const std::size_t mention = script().text().find(name);
            const int begin = mention != std::string::npos ? static_cast<int>(mention) : 0;
            mistakes.push_back(
                {begin, mention != std::string::npos ? begin + static_cast<int>(name.size()) : 0, message});
        }
    }
    std::stable_sort(mistakes.begin(), mistakes.end(), [](const auto& a, const auto& b) { return a.begin < b.begin; });
    return mistakes;
}

void Editor::show_state() {
    const auto relabel = [](auto& widget, const std::string& text) {
        if (widget.label() == nullptr || text != widget.label()) widget.copy_label(text.c_str());
    };
    const auto name_of = [](const Tab& tab) { return (tab.modified() ? "*" : "") + tab.document.name(); };
    std::vector<std::string> names;
    int chosen = 0;
    for (const Tab& tab : tabs_) {
        if (&tab == shown_) chosen = static_cast<int>(names.size());
        names.push_back(name_of(tab));
    }
    tab_bar_->show_tabs(std::move(names), chosen);

    const Document& document = shown_->document;
    const std::size_t count = script().mistakes().size();
    const std::string errors = count == 0 ? "" : fmt::format("{} error{}", count, count == 1 ? "" : "s");
    relabel(*this,
            fmt::format("{}{}{}{}{} - Ritz", name_of(*shown_), document.is_missing() ? " (no such file yet)" : "",
                        part_of_.empty() ? "" : " in " + part_of_, errors.empty() ? "" : " - " + errors,
                        run_ ? " - running" : ""));
    const auto [line, column] = script().cursor_line_and_column();
    relabel(*status_, desktop::literal_label(fmt::format("{}     {}     Line {}, column {}     {}  ", draft_trouble_,
                                                         errors.empty() ? "" : errors + " (F8)", line, column,
                                                         document.format.description())));
    const Help help = script().help();
    help_->show_help(help.empty() ? general_help() : help);

    if (!run_ && Fl::focus() == input_) script().take_focus();
    for (Fl_Widget* widget : std::initializer_list<Fl_Widget*>{stop_button_, input_})
        run_ ? widget->activate() : widget->deactivate();
}

} // namespace ritz::editor
