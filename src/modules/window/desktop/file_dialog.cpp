#include "modules/window/desktop/file_dialog.hpp"

#include "base/text/letter_case.hpp"
#include "modules/window/desktop/scale.hpp"

#include <FL/Fl.H>
#include <FL/Fl_Box.H>
#include <FL/Fl_Double_Window.H>
#include <FL/Fl_Hold_Browser.H>
#include <FL/Fl_Input.H>
#include <FL/Fl_Return_Button.H>
#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <set>

namespace ritz::desktop {
namespace {

namespace fs = std::filesystem;

fs::path home_folder() {
    const char* home = std::getenv("HOME");
    return home != nullptr ? home : "/";
}

class FileDialog final : public Fl_Double_Window {
public:
    explicit FileDialog(const FileQuestion& question) : Fl_Double_Window(520, 400), question_(question) {
        place_ = new Fl_Box(FL_FLAT_BOX, 8, 8, 430, 26, nullptr);
        place_->align(FL_ALIGN_LEFT | FL_ALIGN_INSIDE | FL_ALIGN_CLIP);
        connect<&FileDialog::go_home>(new Fl_Button(442, 8, 70, 26, "Home"));
        list_ = new Fl_Hold_Browser(8, 40, 504, 280);
        list_->format_char('\0');
        list_->when(FL_WHEN_RELEASE_ALWAYS);
        connect<&FileDialog::pick>(list_);
        name_ = new Fl_Input(60, 328, 452, 26, "Name");
        trouble_ = new Fl_Box(FL_FLAT_BOX, 8, 358, 330, 38, nullptr);
        trouble_->align(FL_ALIGN_LEFT | FL_ALIGN_INSIDE | FL_ALIGN_CLIP | FL_ALIGN_WRAP);
        trouble_->labelcolor(0xC0201800);
        connect<&FileDialog::cancel>(new Fl_Button(344, 364, 80, 28, "Cancel"));
        connect<&FileDialog::accept>(new Fl_Return_Button(432, 364, 80, 28, question.name.empty() ? "Open" : "Save"));
        // Only what overlaps this spot stretches.
        resizable(new Fl_Box(100, 100, 1, 1));
        resizable()->hide();
        end();
        enlarge(*this);
        size_range(scaled(400), scaled(240));
        copy_label(question.title.c_str());
        std::error_code ignored;
        enter(fs::absolute(question.folder, ignored));
        set_name(question.name);
    }

    std::string ask() {
        set_modal();
        hotspot(this);
        show();
        name_->take_focus();
        while (shown() != 0) Fl::wait();
        return answer_;
    }

private:
    template <void (FileDialog::*action)()>
    void connect(Fl_Widget* widget) {
        widget->callback([](Fl_Widget*, void* dialog) { (static_cast<FileDialog*>(dialog)->*action)(); }, this);
    }

    /// Selected, so that typing replaces it.
    void set_name(const std::string& name) {
        name_->value(name.c_str());
        name_->mark(0);
    }

    void enter(const fs::path& folder) {
        folder_ = (folder / "").lexically_normal();
        std::set<std::pair<bool, std::string>> entries;
        std::error_code failure;
        for (fs::directory_iterator entry(folder_, failure), last; !failure && entry != last;
             entry.increment(failure)) {
            const std::string name = entry->path().filename();
            std::error_code broken_link;
            if (name.starts_with('.')) continue;
            if (entry->is_directory(broken_link))
                entries.emplace(false, name + '/');
            else if (std::ranges::count(question_.extensions, in_lower_case(entry->path().extension())) > 0)
                entries.emplace(true, name);
        }
        list_->clear();
        if (folder_.has_relative_path()) list_->add("../");
        for (const auto& [is_file, name] : entries) list_->add(name.c_str());
        place_->copy_label(literal_label(folder_).c_str());
        report(failure ? "This folder cannot be listed: " + failure.message() : "");
    }

    void report(const std::string& trouble) { trouble_->copy_label(literal_label(trouble).c_str()); }
    void go_home() { enter(home_folder()); }
    void cancel() { hide(); }

    void pick() {
        if (list_->value() == 0) return;
        const std::string name = list_->text(list_->value());
        const bool confirms = Fl::event() == FL_KEYBOARD ? Fl::event_key() == FL_Enter : Fl::event_clicks() > 0;
        if (!name.ends_with('/')) set_name(name);
        if (!confirms) return;
        Fl::event_clicks(0);
        name.ends_with('/') ? enter(folder_ / name) : accept();
    }

    void accept() {
        const std::string name = name_->value();
        if (name.empty()) return;
        const bool starts_at_home = name == "~" || name.starts_with("~/");
        const fs::path path = (starts_at_home ? fs::path(home_folder().string() + name.substr(1)) : folder_ / name);
        std::error_code ignored;
        if (fs::is_directory(path, ignored)) {
            enter(path);
            set_name(question_.name);
        } else if (!fs::is_directory(path.parent_path(), ignored)) {
            report("There is no folder " + path.parent_path().string());
        } else if (question_.name.empty() && !fs::exists(path, ignored)) {
            report("There is no file " + name);
        } else {
            answer_ = path.lexically_normal();
            hide();
        }
    }

    const FileQuestion& question_;
    fs::path folder_;
    std::string answer_;
    // The window owns its widgets.
    Fl_Box* place_;
    Fl_Hold_Browser* list_;
    Fl_Input* name_;
    Fl_Box* trouble_;
};

} // namespace

std::string choose_file(const FileQuestion& question) {
    return FileDialog(question).ask();
}

std::string literal_label(const std::string& text) {
    std::string label;
    for (const char letter : text) label.append(letter == '@' ? 2 : 1, letter);
    return label;
}

} // namespace ritz::desktop
