// The editor's tabs: opening, showing and closing them.
#include "base/error.hpp"
#include "base/files/same_file.hpp"
#include "editor/editor.hpp"

#include <FL/Fl.H>
#include <algorithm>

namespace ritz::editor {

Tab& Editor::add_tab(Document document) {
    const bool replaces = tabs_.size() == 1 && !document.path.empty() && shown_->document.path.empty() &&
                          !shown_->modified() && shown_ != last_run_tab_;
    Tab& tab = tabs_.emplace_back();
    tab.document = std::move(document);
    const int top = tab_bar_->y() + tab_bar_->h();
    scripts_->begin();
    tab.view = new ScriptView(scripts_->x(), top, scripts_->w(), scripts_->y() + scripts_->h() - top);
    Fl_Group::current(nullptr);
    tab.view->set_font_size(font_size_);
    tab.view->load(tab.document.saved_text, tab.document.name());
    tab.view->make_assistant = [this, &tab] { return assistant_for(tab); };
    tab.view->on_change = [this, &tab] {
        tab.is_draft_due = true;
        unchecked_change_ = std::chrono::steady_clock::now();
    };
    show_tab(tab);
    if (replaces) remove_tab(tabs_.front());
    return tab;
}

void Editor::show_tab(Tab& tab) {
    shown_ = &tab;
    tab.view->show();
    tab.view->take_focus();
    for (const Tab& other : tabs_)
        if (&other != &tab) other.view->hide();
    scripts_->redraw();
    find_bar_->search_in(*tab.view);
    part_of_.clear();
    // At once: there is no typing to wait for.
    unchecked_change_.emplace();
    show_state();
}

void Editor::show_next_tab(int step) {
    const auto count = std::ssize(tabs_);
    const auto shown = std::ranges::find_if(tabs_, [this](const Tab& tab) { return &tab == shown_; });
    show_tab(*std::next(tabs_.begin(), (std::distance(tabs_.begin(), shown) + step + count) % count));
}

bool Editor::may_close(Tab& tab) {
    if (!tab.modified()) return true;
    show_tab(tab);
    const Answer answer = ask("Unsaved changes", fmt::format("Save the changes to {}?", tab.document.name()), "Cancel",
                              "&Save", "&Discard");
    return answer == Answer::other || (answer == Answer::usual && save(tab));
}

void Editor::close_tab(Tab& tab) {
    if (!may_close(tab)) return;
    if (tabs_.size() == 1)
        add_tab({});
    else if (&tab == shown_)
        show_next_tab(&tab == &tabs_.back() ? -1 : 1);
    remove_tab(tab);
}

void Editor::remove_tab(Tab& tab) {
    tab.draft.discard();
    tab.view->on_change = nullptr;
    scripts_->remove(tab.view);
    // The key that closes it may still be on its way through it.
    Fl::delete_widget(tab.view);
    if (last_run_tab_ == &tab) last_run_tab_ = nullptr;
    tabs_.remove_if([&](const Tab& held) { return &held == &tab; });
    unchecked_change_.emplace();
    show_state();
}

Tab* Editor::find_tab(const std::string& path) {
    const auto found = std::ranges::find_if(tabs_, [&](const Tab& tab) {
        return tab.document.path.empty() ? tab.document.name() == path : is_same_file(tab.document.path, path);
    });
    return found != tabs_.end() ? &*found : nullptr;
}

Tab& Editor::new_script() {
    Document document;
    const auto has_its_name = [&](const Tab& tab) { return tab.path_or_name() == document.name(); };
    while (std::ranges::any_of(tabs_, has_its_name)) ++document.untitled_number;
    return add_tab(std::move(document));
}

Tab& Editor::open(const std::string& path, bool is_example) {
    if (Tab* tab = find_tab(path)) {
        show_tab(*tab);
        return *tab;
    }
    Document document = Document::open(path);
    if (document.is_missing()) fail("there is no file `{}`", path);
    document.is_example = is_example;
    Tab& tab = add_tab(std::move(document));
    if (!is_example) {
        note_recent(tab.document.path);
        recover(tab.document.path);
    }
    return tab;
}

void Editor::quit() {
    for (Tab& tab : tabs_)
        if (!may_close(tab)) return;
    Fl::remove_timeout(tick, this);
    for (Tab& tab : tabs_) tab.draft.discard();
    placement_->keep_now();
    if (manual_) manual_->hide();
    hide();
}

} // namespace ritz::editor
