// How the editor's tabs meet the disk: saving, reloading, drafts and the list of recent files.
#include "base/error.hpp"
#include "editor/editor.hpp"
#include "modules/window/desktop/file_dialog.hpp"
#include "modules/window/desktop/memory.hpp"

#include <sstream>

namespace ritz::editor {
namespace {

namespace fs = std::filesystem;

constexpr std::chrono::seconds between_looks_at_files(1);
constexpr const char* recent_name = "recent-files";
constexpr std::size_t most_recent = 9;

} // namespace

std::string Editor::choose_file(const Document& document, bool to_save) const {
    return desktop::choose_file({to_save ? "Save the script as" : "Open a script",
                                 document.has_own_file() ? document.folder() : ".",
                                 to_save ? document.name() : "",
                                 {".edp", ".idp", ".md"}});
}

void Editor::choose_and_open() {
    if (const std::string path = choose_file(shown_->document, false); !path.empty()) open(path);
}

void Editor::recover(const std::string& path) {
    // A draft that is put off stays locked meanwhile, so that it is not offered again at once.
    std::list<Draft> offered;
    while (const std::optional<Draft::Content> found = offered.emplace_back().adopt(path)) {
        const std::string question =
            fmt::format("The editor ended before the changes to {} were saved.", Document{found->path}.name());
        const Answer answer = ask("Recover changes", question, "Not now", "&Recover them", "&Discard them");
        if (answer == Answer::cancel) continue;
        if (answer == Answer::usual) {
            Tab* tab = found->path.empty() ? nullptr : find_tab(found->path);
            if (tab == nullptr && !found->path.empty()) attempt([&] { tab = &add_tab(Document::open(found->path)); });
            // If its file can no longer be read, or has changes of its own, the text becomes a new script.
            if (tab == nullptr || tab->modified())
                tab = shown_->document.path.empty() && !shown_->modified() ? shown_ : &new_script();
            show_tab(*tab);
            script().replace(0, static_cast<int>(script().text().size()), found->text);
            keep_drafts();
            if (!draft_trouble_.empty()) continue;
        }
        offered.back().discard();
    }
}

bool Editor::save(Tab& tab) {
    const Document& document = tab.document;
    if (!document.has_own_file()) return save_as(tab);
    if (document.changed_on_disk()) {
        const std::string question =
            fmt::format("Another program has changed {} since it was opened.", document.name());
        const Answer answer =
            tab.modified() ? ask("Changed by another program", question, "Cancel", "&Keep this text", "&Load that text")
                           : Answer::other;
        if (answer == Answer::cancel) return false;
        if (answer == Answer::other) {
            reload(tab);
            return true;
        }
    } else if (!tab.modified() && !document.is_missing()) {
        return true;
    }
    if (!document.is_read_only()) return write(tab, document);
    const std::string question = fmt::format("{} is read-only.", document.name());
    return ask("Read-only file", question, "Cancel", "&Save a copy...") == Answer::usual && save_as(tab);
}

bool Editor::save_as(Tab& tab) {
    fs::path path = choose_file(tab.document, true);
    if (path.empty()) return false;
    if (!path.has_extension()) path += ".edp";
    if (const Tab* other = find_tab(path); other != nullptr && other != &tab)
        fail("`{}` is open in another tab: close that first, or choose another name", path.filename().string());
    if (fs::exists(path) && ask("Replace a file", fmt::format("{} exists already.", path.filename().string()), "Cancel",
                                "&Replace it") != Answer::usual)
        return false;
    return write(tab, {.path = path, .format = tab.document.format});
}

bool Editor::write(Tab& tab, Document target) {
    const std::string& text = tab.view->text();
    if (!target.format.encode(text)) {
        const std::string question =
            fmt::format("The file's encoding, {}, lacks some of the script's characters.", target.format.encoding);
        if (ask("Change the encoding", question, "Cancel", "Save in &UTF-8") != Answer::usual) return false;
        target.format.encoding = "UTF-8";
    }
    target.save(text, *target.format.encode(text));
    tab.document = std::move(target);
    tab.draft.discard();
    tab.view->rename(tab.document.name());
    note_recent(tab.document.path);
    // Includes are looked for beside it.
    tab.view->on_change();
    return true;
}

void Editor::reload(Tab& tab) {
    ScriptView& view = *tab.view;
    const auto [line, column] = view.cursor_line_and_column();
    tab.document = Document::open(tab.document.path);
    view.replace(0, static_cast<int>(view.text().size()), tab.document.saved_text);
    const int cursor = view.position_of(line, column);
    view.select(cursor, cursor);
}

void Editor::follow_files() {
    const auto now = std::chrono::steady_clock::now();
    if (now - last_look_at_files_ < between_looks_at_files) return;
    last_look_at_files_ = now;
    for (Tab& tab : tabs_) {
        try {
            if (tab.document.has_own_file() && !tab.modified() && tab.document.changed_on_disk()) reload(tab);
        } catch (const Error&) {
            // The text stays, and saving it will say what is wrong with the file.
        }
    }
}

void Editor::keep_drafts() {
    draft_trouble_.clear();
    for (Tab& tab : tabs_) {
        try {
            if (!tab.modified())
                tab.draft.discard();
            else if (tab.is_draft_due)
                tab.draft.keep({tab.document.has_own_file() ? tab.document.path : "", tab.view->text()});
            tab.is_draft_due = false;
        } catch (const std::exception& error) {
            draft_trouble_ = error.what();
        }
    }
}

std::vector<std::string> Editor::recent_files() {
    std::vector<std::string> paths;
    std::istringstream lines(desktop::recall(recent_name));
    for (std::string path; paths.size() < most_recent && std::getline(lines, path);)
        if (fs::path(path).is_absolute()) paths.push_back(path);
    return paths;
}

void Editor::note_recent(const std::string& path) {
    std::string lines = path + '\n';
    for (const std::string& earlier : recent_files()) lines += earlier != path ? earlier + '\n' : "";
    desktop::remember(recent_name, lines);
    are_menus_due_ = true;
}

} // namespace ritz::editor
