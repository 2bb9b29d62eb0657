#include "editor/editor.hpp"

#include "base/error.hpp"

#include <FL/Fl.H>
#include <FL/Fl_Native_File_Chooser.H>
#include <FL/fl_ask.H>
#include <algorithm>
#include <filesystem>

namespace ritz::editor {
namespace {

namespace fs = std::filesystem;

constexpr double tick_seconds = 0.04;
constexpr std::chrono::milliseconds typing_pause(300);
constexpr std::chrono::seconds between_looks_at_file(1);

Help general_help() {
    return {{Style::plain, "Put the cursor on a name to see what it does.\n\n"},
            {Style::remark, "F5 runs the script.\nCtrl+Space completes a name.\n"
                            "The Examples menu has scripts to start from."}};
}

/// Escape gives `cancel`, and Enter `usual`.
enum class Answer { cancel, usual, other };

Answer ask(const char* title, const std::string& question, const char* cancel, const char* usual,
           const char* other = nullptr) {
    fl_message_title(title);
    return static_cast<Answer>(fl_choice("%s", cancel, usual, other, literal_label(question).c_str()));
}

/// Empty if the user has cancelled.
std::string choose_file(const Document& document, bool to_save) {
    Fl_Native_File_Chooser chooser(to_save ? Fl_Native_File_Chooser::BROWSE_SAVE_FILE
                                           : Fl_Native_File_Chooser::BROWSE_FILE);
    chooser.title(to_save ? "Save the script as" : "Open a script");
    chooser.filter("Scripts\t*.{edp,idp,md}");
    chooser.directory((document.has_own_file() ? document.folder() : fs::current_path().string()).c_str());
    if (to_save) chooser.preset_file(document.name().c_str());
    return chooser.show() == 0 ? chooser.filename() : "";
}

std::vector<Message> check_script(const Settings& settings, const std::string& text, const std::string& path) {
    try {
        return Interpreter(settings).check(text, path);
    } catch (const std::exception& error) {
        return {{{path, 1, 1}, error.what()}};
    }
}

} // namespace

void attempt(const Action& action) {
    try {
        action();
    } catch (const std::exception& error) {
        fl_message_title("Ritz cannot do this");
        fl_alert("%s", literal_label(error.what()).c_str());
    }
}

Editor::~Editor() {
    Fl::remove_timeout(tick, this);
}

void Editor::start(const std::string& path) {
    show_document(path.empty() ? Document() : Document::open(path));
    show();
    attempt([this] { recover(document_.path); });
    Fl::add_timeout(tick_seconds, tick, this);
}

void Editor::show_document(Document document) {
    document_ = std::move(document);
    script_->load(document_.saved_text, document_.name());
    script_->take_focus();
    show_state();
}

void Editor::recover(const std::string& path) {
    const std::optional<Draft::Content> found = draft_.adopt(path);
    if (!found) return;
    const std::string question =
        fmt::format("The editor ended before the changes to {} were saved.", Document{found->path}.name());
    const Answer answer = ask("Recover changes", question, "Not now", "&Recover them", "&Discard them");
    if (answer == Answer::other) return draft_.discard();
    if (answer == Answer::cancel) return draft_.release();
    // If its file can no longer be read, the text becomes a new script.
    Document document;
    if (!found->path.empty()) attempt([&] { document = Document::open(found->path); });
    show_document(std::move(document));
    script_->replace(0, static_cast<int>(script_->text().size()), found->text);
}

bool Editor::may_leave_document() {
    if (!modified()) return true;
    const Answer answer =
        ask("Unsaved changes", fmt::format("Save the changes to {}?", document_.name()), "Cancel", "&Save", "&Discard");
    return answer == Answer::other || (answer == Answer::usual && save());
}

void Editor::open(const std::string& path, bool is_example) {
    if (!may_leave_document()) return;
    Document document = path.empty() ? Document() : Document::open(path);
    document.is_example = is_example;
    draft_.discard();
    show_document(std::move(document));
    if (document_.has_own_file()) recover(document_.path);
}

void Editor::choose_and_open() {
    if (const std::string path = choose_file(document_, false); !path.empty()) open(path);
}

bool Editor::save() {
    if (!document_.has_own_file()) return save_as();
    if (document_.changed_on_disk()) {
        const std::string question =
            fmt::format("Another program has changed {} since it was opened.", document_.name());
        const Answer answer =
            modified() ? ask("Changed by another program", question, "Cancel", "&Keep this text", "&Load that text")
                       : Answer::other;
        if (answer == Answer::cancel) return false;
        if (answer == Answer::other) {
            reload();
            return true;
        }
    } else if (!modified() && fs::exists(document_.path)) {
        return true;
    }
    if (!document_.is_read_only()) return write(document_);
    const std::string question = fmt::format("{} is read-only.", document_.name());
    return ask("Read-only file", question, "Cancel", "&Save a copy...") == Answer::usual && save_as();
}

void Editor::reload() {
    const auto [line, column] = script_->cursor_line_and_column();
    document_ = Document::open(document_.path);
    script_->replace(0, static_cast<int>(script_->text().size()), document_.saved_text);
    const int cursor = script_->position_of(line, column);
    script_->select(cursor, cursor);
}

void Editor::follow_file() {
    const auto now = std::chrono::steady_clock::now();
    if (now - last_look_at_file_ < between_looks_at_file) return;
    last_look_at_file_ = now;
    try {
        if (document_.has_own_file() && !modified() && document_.changed_on_disk()) reload();
    } catch (const Error&) {
        // The text stays, and saving it will say what is wrong with the file.
    }
}

bool Editor::save_as() {
    fs::path path = choose_file(document_, true);
    if (path.empty()) return false;
    if (!path.has_extension()) path += ".edp";
    if (fs::exists(path) && ask("Replace a file", fmt::format("{} exists already.", path.filename().string()), "Cancel",
                                "&Replace it") != Answer::usual)
        return false;
    return write({.path = fs::absolute(path).lexically_normal(), .format = document_.format});
}

bool Editor::write(Document target) {
    if (!target.format.encode(script_->text())) {
        const std::string question =
            fmt::format("The file's encoding, {}, lacks some of the script's characters.", target.format.encoding);
        if (ask("Change the encoding", question, "Cancel", "Save in &UTF-8") != Answer::usual) return false;
        target.format.encoding = "UTF-8";
    }
    target.save(script_->text(), *target.format.encode(script_->text()));
    if (last_run_script_ == document_.path) last_run_script_ = target.path;
    document_ = std::move(target);
    draft_.discard();
    script_->rename(document_.name());
    // Includes are looked for beside it.
    script_->on_change();
    return true;
}

void Editor::quit() {
    if (!may_leave_document()) return;
    Fl::remove_timeout(tick, this);
    draft_.discard();
    hide();
}

void Editor::run() {
    if (document_.has_own_file() && !save()) return;
    last_run_ = document_;
    last_run_script_ = document_.path;
    run_.emplace(document_, script_->text(), *output_);
    show_state();
}

void Editor::stop() {
    if (run_) run_->stop();
}

void Editor::go_to(const Place& place) {
    const bool in_script = place.file == last_run_.name();
    const std::string path =
        in_script ? last_run_script_ : (last_run_.folder() / fs::path(place.file)).lexically_normal().string();
    if (path != document_.path) {
        if (path.empty()) fail("the script that printed this was never saved, and is no longer open");
        if (!fs::is_regular_file(path)) fail("there is no file `{}`", path);
        const bool is_saved_copy = in_script && path != last_run_.path;
        open(path, last_run_.is_example && !is_saved_copy);
        if (path != document_.path) return;
    }
    const int position = script_->position_of(place.line, place.column);
    script_->select(position, position);
    script_->take_focus();
}

void Editor::go_to_next_mistake() {
    const std::vector<Mistake>& mistakes = script_->mistakes();
    if (mistakes.empty()) return;
    const auto later = std::find_if(mistakes.begin(), mistakes.end(),
                                    [&](const Mistake& mistake) { return mistake.begin > script_->insert_position(); });
    const int position = (later != mistakes.end() ? *later : mistakes.front()).begin;
    script_->select(position, position);
    script_->take_focus();
}

void Editor::tick(void* editor) {
    auto& self = *static_cast<Editor*>(editor);
    if (self.run_ && !self.run_->advance()) self.run_.reset();
    // A dialog may be asking about the draft or the file.
    if (Fl::modal() == nullptr) {
        self.follow_file();
        self.advance_check();
    }
    self.show_state();
    Fl::add_timeout(tick_seconds, tick, editor);
}

void Editor::keep_draft() {
    draft_trouble_.clear();
    try {
        if (modified())
            draft_.keep({document_.has_own_file() ? document_.path : "", script_->text()});
        else
            draft_.discard();
    } catch (const std::exception& error) {
        draft_trouble_ = error.what();
    }
}

void Editor::advance_check() {
    if (check_.valid()) {
        if (check_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return;
        const std::vector<Message> messages = check_.get();
        if (!unchecked_change_) script_->set_mistakes(locate(messages));
    }
    if (!unchecked_change_ || std::chrono::steady_clock::now() - *unchecked_change_ < typing_pause) return;
    unchecked_change_.reset();
    keep_draft();
    check_ = std::async(std::launch::async, check_script, settings_, script_->text(), checked_name());
}

std::vector<Mistake> Editor::locate(const std::vector<Message>& messages) const {
    std::vector<Mistake> mistakes;
    for (const Message& message : messages) {
        const auto& [file, line, column, length] = message.place;
        if (file == checked_name()) {
            mistakes.push_back(
                {script_->position_of(line, column), script_->position_of(line, column + length), message});
        } else if (!file.empty()) {
            // It is in an included file: the first mention of that file stands for it.
            const std::string name = fs::path(file).filename();
            const std::size_t mention = script_->text().find(name);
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
    const std::size_t count = script_->mistakes().size();
    const std::string errors = count == 0 ? "" : fmt::format("{} error{}", count, count == 1 ? "" : "s");
    relabel(*this, fmt::format("{}{}{}{} - Ritz", modified() ? "*" : "", document_.name(),
                               errors.empty() ? "" : " - " + errors, run_ ? " - running" : ""));
    const auto [line, column] = script_->cursor_line_and_column();
    relabel(*status_, literal_label(fmt::format("{}     {}     Line {}, column {}     {}  ", draft_trouble_,
                                                errors.empty() ? "" : errors + " (F8)", line, column,
                                                document_.format.description())));
    const Help help = script_->help();
    help_->show_help(help.empty() ? general_help() : help);

    if (!run_ && Fl::focus() == input_) script_->take_focus();
    for (Fl_Widget* widget : std::initializer_list<Fl_Widget*>{stop_button_, input_})
        run_ ? widget->activate() : widget->deactivate();
}

} // namespace ritz::editor
