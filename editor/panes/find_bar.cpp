#include "editor/panes/find_bar.hpp"

#include "base/text/letter_case.hpp"

#include <FL/Fl.H>
#include <algorithm>
#include <fmt/core.h>

namespace ritz::editor {

FindBar::FindBar(int top, int width) : Fl_Group(0, top, width, bar_height) {
    constexpr int gap = 4;
    constexpr int row_height = (bar_height - 3 * gap) / 2;
    constexpr int label_width = 88;
    int left = 0;
    const auto place = [&]<class Widget>(Widget* widget, int own_width) {
        widget->resize(left, top + gap, own_width, row_height);
        left += own_width + gap;
        return widget;
    };
    const auto start_row = [&](const char* label) {
        left = label_width;
        return place(new Fl_Input(0, 0, 0, 0, label), 200);
    };
    const auto button = [&](const char* label, Fl_Callback* action) {
        place(new Fl_Button(0, 0, 0, 0, label), 72)->callback(action, this);
    };
    wanted_ = start_row("Find");
    button("Next", [](Fl_Widget*, void* bar) { static_cast<FindBar*>(bar)->find(true); });
    match_case_ = place(new Fl_Check_Button(0, 0, 0, 0, "Match &case"), 108);
    whole_names_ = place(new Fl_Check_Button(0, 0, 0, 0, "&Whole names"), 122);
    // Only this stretches.
    resizable(place(new Fl_Box(0, 0, 0, 0), width - left));
    top += row_height + gap;
    replacement_ = start_row("Replace by");
    button("Replace", [](Fl_Widget*, void* bar) { static_cast<FindBar*>(bar)->replace_one(); });
    button("&All", [](Fl_Widget*, void* bar) { static_cast<FindBar*>(bar)->replace_all(); });
    result_ = place(new Fl_Box(0, 0, 0, 0), 154);
    // Tab goes from one field to the other.
    for (int i = 0; i < children(); ++i)
        if (child(i) != wanted_ && child(i) != replacement_) child(i)->clear_visible_focus();
    result_->align(FL_ALIGN_INSIDE | FL_ALIGN_LEFT | FL_ALIGN_CLIP);
    match_case_->value(1);
    box(FL_FLAT_BOX);
    end();
}

void FindBar::start() {
    const auto [begin, end] = script_->selection();
    const std::string selected = script_->text().substr(begin, end - begin);
    if (!selected.empty() && selected.find('\n') == std::string::npos) wanted_->value(selected.c_str());
    wanted_->take_focus();
#if FL_API_VERSION >= 10400
    wanted_->insert_position(wanted_->size(), 0);
#else
    wanted_->position(wanted_->size(), 0);
#endif
    report("");
}

int FindBar::handle(int event) {
    if (event != FL_KEYBOARD || (Fl::event_key() != FL_Enter && Fl::event_key() != FL_KP_Enter))
        return Fl_Group::handle(event);
    if (Fl::focus() == replacement_)
        replace_one();
    else
        find(Fl::event_shift() == 0);
    return 1;
}

std::vector<int> FindBar::matches() const {
    const bool exact = match_case_->value() != 0;
    const std::string text = exact ? script_->text() : in_lower_case(script_->text());
    const std::string wanted = exact ? wanted_->value() : in_lower_case(wanted_->value());
    std::vector<int> starts;
    if (wanted.empty()) return starts;
    for (std::size_t start = text.find(wanted); start != std::string::npos;) {
        const std::size_t end = start + wanted.size();
        const bool within_name = (start > 0 && is_name_letter(text[start - 1])) || is_name_letter(text[end]);
        const bool counts = whole_names_->value() == 0 || !within_name;
        if (counts) starts.push_back(static_cast<int>(start));
        start = text.find(wanted, counts ? end : start + 1);
    }
    return starts;
}

void FindBar::find(bool forwards) {
    const std::vector<int> starts = matches();
    if (starts.empty()) return report("Not found");
    const auto [begin, end] = script_->selection();
    const auto later = std::lower_bound(starts.begin(), starts.end(), forwards ? end : begin) - starts.begin();
    const std::size_t chosen = (forwards ? later : later + starts.size() - 1) % starts.size();
    script_->select(starts[chosen], starts[chosen] + wanted_->size());
    report(fmt::format("{} of {}", chosen + 1, starts.size()));
}

void FindBar::replace_one() {
    const std::vector<int> starts = matches();
    const auto [begin, end] = script_->selection();
    if (end - begin == wanted_->size() && std::binary_search(starts.begin(), starts.end(), begin))
        script_->replace(begin, end, replacement_->value());
    find(true);
}

void FindBar::replace_all() {
    const std::vector<int> starts = matches();
    if (starts.empty()) return report("Not found");
    std::string replaced;
    int done = starts.front();
    for (const int start : starts) {
        replaced += script_->text().substr(done, start - done) + replacement_->value();
        done = start + wanted_->size();
    }
    script_->replace(starts.front(), done, replaced);
    report(fmt::format("{} replaced", starts.size()));
}

void FindBar::report(const std::string& text) {
    result_->copy_label(text.c_str());
    redraw();
}

} // namespace ritz::editor
