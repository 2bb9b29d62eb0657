#include "editor/panes/script_view.hpp"

#include "modules/window/desktop/scale.hpp"
#include "syntax/highlight.hpp"

#include <FL/Fl.H>
#include <FL/fl_draw.H>
#include <algorithm>
#include <fmt/core.h>

namespace ritz::editor {
namespace {

constexpr int indent_width = 4;

std::size_t indentation_of(std::string_view line) {
    return std::min(line.find_first_not_of(" \t"), line.size());
}

Style style_of(TokenClass token_class, std::string_view word) {
    switch (token_class) {
    case TokenClass::keyword:
    case TokenClass::directive: return Style::keyword;
    case TokenClass::number: return Style::number;
    case TokenClass::string: return Style::string;
    case TokenClass::comment: return Style::comment;
    case TokenClass::mistake: return Style::error;
    case TokenClass::symbol: return Style::plain;
    case TokenClass::name: break;
    }
    if (analysis::is_built_in_type(word)) return Style::type;
    return analysis::vocabulary().contains(word) ? Style::built_in : Style::plain;
}

Help describe(const Message& message) {
    const std::string file = message.place.file.substr(message.place.file.rfind('/') + 1);
    return {{Style::link, fmt::format("Error in {}, line {}\n", file, message.place.line)},
            {Style::error, message.cause + "\n\n"},
            {Style::plain, message.help}};
}

Help describe(const analysis::HelpEntries& entries) {
    Help help;
    for (auto entry = entries.begin(); entry != entries.end(); ++entry) {
        help.push_back({Style::type, entry->signature + '\n'});
        const auto next = entry + 1;
        if (next != entries.end() && next->help == entry->help && next->options == entry->options) continue;
        help.push_back({Style::plain, entry->help + '\n'});
        std::string options;
        for (const std::string& option : entry->options) options += option + "= ";
        help.push_back({Style::remark, options.empty() ? "\n" : options + "\n\n"});
    }
    return help;
}

} // namespace

bool is_name_letter(char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}

ScriptView::ScriptView(int x, int y, int width, int height) : Fl_Text_Editor(x, y, width, height), history_(script) {
    buffer(script);
    script.tab_distance(indent_width);
    script.add_modify_callback(changed, this);
    cursor_style(SIMPLE_CURSOR);
    linenumber_font(FL_COURIER);
    linenumber_fgcolor(remark_colour);
    linenumber_bgcolor(margin_colour);
    set_font_size(first_font_size);
}

ScriptView::~ScriptView() {
    script.remove_modify_callback(changed, this);
}

void ScriptView::set_font_size(int size) {
    linenumber_size(desktop::scaled(size - 2));
    linenumber_width(desktop::scaled(3 * size + 4));
    styles.attach(*this, size);
}

void ScriptView::load(const std::string& text, const std::string& file_name) {
    file_name_ = file_name;
    mistakes_.clear();
    close_completions();
    script.text(text.c_str());
    history_.clear();
    select(0, 0);
}

void ScriptView::rename(const std::string& file_name) {
    file_name_ = file_name;
    forget_names();
    colour();
}

void ScriptView::changed(int position, int inserted, int removed, int /*restyled*/, const char* /*removed_text*/,
                         void* view) {
    auto& self = *static_cast<ScriptView*>(view);
    if (inserted + removed == 0) return;
    self.text_ = take_text(self.script.text());
    // The underlines follow their text until the next check.
    for (Mistake& mistake : self.mistakes_)
        for (int* edge : {&mistake.begin, &mistake.end})
            if (*edge > position) *edge = std::max(position, *edge + inserted - removed);
    self.forget_names();
    self.colour();
    if (self.on_change) self.on_change();
}

void ScriptView::colour() {
    std::string marks(text_.size(), static_cast<char>(Style::plain));
    for (const auto& [token_class, begin, end] : classify_tokens(text_, file_name_)) {
        const Style style = style_of(token_class, std::string_view(text_).substr(begin, end - begin));
        marks.replace(begin, end - begin, end - begin, static_cast<char>(style));
    }
    styles.marks.text(marks.c_str());
    redraw();
}

void ScriptView::replace(int begin, int end, const std::string& text) {
    history_.end_step();
    typing_ = Typing::nothing;
    script.replace(begin, end, text.c_str());
    const int cursor = begin + static_cast<int>(text.size());
    select(cursor, cursor);
}

void ScriptView::after_history(std::optional<int> cursor) {
    close_completions();
    if (cursor) select(*cursor, *cursor);
}

void ScriptView::command(Key_Func function) {
    history_.end_step();
    function(0, this);
}

int ScriptView::position_of(int line, int column) const {
    int position = 0;
    for (int i = 1; i < line && position < script.length(); ++i) position = script.next_char(script.line_end(position));
    const int end = script.line_end(position);
    for (int i = 1; i < column && position < end; ++i) position = script.next_char(position);
    return position;
}

std::pair<int, int> ScriptView::cursor_line_and_column() const {
    const int cursor = insert_position();
    return {script.count_lines(0, cursor) + 1,
            script.count_displayed_characters(script.line_start(cursor), cursor) + 1};
}

void ScriptView::select(int begin, int end) {
    script.select(begin, end);
    insert_position(end);
    show_insert_position();
}

std::pair<int, int> ScriptView::selection() const {
    const Fl_Text_Selection& selected = *script.primary_selection();
    if (!selected.selected()) return {insert_position(), insert_position()};
    return {selected.start(), selected.end()};
}

void ScriptView::set_mistakes(std::vector<Mistake> mistakes) {
    mistakes_ = std::move(mistakes);
    redraw();
}

int ScriptView::name_start(int position) const {
    while (position > 0 && is_name_letter(text_[position - 1])) --position;
    return position;
}

void ScriptView::forget_names() {
    assistant_.reset();
    help_at_.reset();
}

const analysis::Assistant& ScriptView::assistant() const {
    if (!assistant_) assistant_ = make_assistant();
    return *assistant_;
}

const Help& ScriptView::help_on_name(int cursor) const {
    if (help_at_ && help_at_->first == cursor) return help_at_->second;
    const bool follows_parenthesis = cursor > 0 && text_[cursor - 1] == '(' && !is_name_letter(text_[cursor]);
    analysis::HelpEntries entries = assistant().explain(follows_parenthesis ? cursor - 1 : cursor).help;
    int end = cursor;
    while (is_name_letter(text_[end])) ++end;
    // A comment may mention a built-in.
    if (entries.empty()) entries = analysis::built_in_help(text_.substr(name_start(end), end - name_start(end)));
    return help_at_.emplace(cursor, describe(entries)).second;
}

Help ScriptView::help() const {
    if (!completions_.names.empty()) return describe(completions_.names[completions_.chosen].help);
    const int cursor = insert_position();
    for (const Mistake& mistake : mistakes_)
        if (script.line_start(mistake.begin) == script.line_start(cursor)) return describe(mistake.message);

    const Help& about_name = help_on_name(cursor);
    return about_name.empty() && !mistakes_.empty() ? describe(mistakes_.front().message) : about_name;
}

int ScriptView::handle(int event) {
    if (event == FL_KEYBOARD) return handle_key();
    Completions& list = completions_;
    if (event == FL_PUSH && !list.names.empty() && Fl::event_inside(list.x, list.y, list.width, list.height)) {
        list.chosen = list.first + (Fl::event_y() - list.y) / mMaxsize;
        accept_completion();
        return 1;
    }
    if (event == FL_PUSH || event == FL_PASTE || event == FL_UNFOCUS || event == FL_MOUSEWHEEL) {
        history_.end_step();
        close_completions();
    }
    return Fl_Text_Editor::handle(event);
}

int ScriptView::handle_key() {
    const int key = Fl::event_key();
    if (key >= FL_Shift_L && key <= FL_Alt_R) return Fl_Text_Editor::handle(FL_KEYBOARD);
    const bool control = Fl::event_ctrl() != 0;
    // The menu's.
    if (control &&
        (key == 'z' || key == '/' || key == ' ' || key == FL_Tab || key == FL_Page_Up || key == FL_Page_Down))
        return 0;
    if (steer_completions(key)) return 1;

    const Typing typing = key == FL_BackSpace || key == FL_Delete           ? Typing::erasure
                          : !control && is_name_letter(Fl::event_text()[0]) ? Typing::word
                                                                            : Typing::nothing;
    if (typing == Typing::nothing || typing != typing_) history_.end_step();
    typing_ = typing;
    const bool was_open = !completions_.names.empty();
    const bool wanted = completions_.wanted;
    close_completions();
    if (key == FL_Enter || key == FL_KP_Enter)
        break_line();
    else if (key == FL_Tab)
        press_tab();
    else if (Fl_Text_Editor::handle(FL_KEYBOARD) == 0)
        return 0;
    if (typing == Typing::word || (was_open && key == FL_BackSpace)) offer_completions(wanted);
    return 1;
}

void ScriptView::break_line() {
    const auto [begin, end] = selection();
    const std::string before = text_.substr(script.line_start(begin), begin - script.line_start(begin));
    const std::string deeper(before.ends_with('{') ? indent_width : 0, ' ');
    replace(begin, end, '\n' + before.substr(0, indentation_of(before)) + deeper);
}

void ScriptView::press_tab() {
    const auto [begin, end] = selection();
    const bool outwards = Fl::event_shift() != 0;
    if (begin == end && !outwards)
        return replace(begin, end,
                       std::string(indent_width - (cursor_line_and_column().second - 1) % indent_width, ' '));
    change_lines([&](std::vector<std::string>& lines) {
        for (std::string& line : lines) {
            if (outwards)
                line.erase(0, line.starts_with('\t') ? 1 : std::min<std::size_t>(indentation_of(line), indent_width));
            else if (!line.empty())
                line.insert(0, indent_width, ' ');
        }
    });
}

void ScriptView::toggle_comments() {
    change_lines([](std::vector<std::string>& lines) {
        const auto is_comment = [](const std::string& line) { return line.find("//") == indentation_of(line); };
        const bool all_comments = std::all_of(lines.begin(), lines.end(), is_comment);
        for (std::string& line : lines) {
            const std::size_t start = indentation_of(line);
            if (all_comments)
                line.erase(start, line[start + 2] == ' ' ? 3 : 2);
            else
                line.insert(start, "// ");
        }
    });
}

void ScriptView::change_lines(const std::function<void(std::vector<std::string>&)>& change) {
    const auto [from, to] = selection();
    const int begin = script.line_start(from);
    const int end = script.line_end(to > from ? script.prev_char(to) : to);
    std::vector<std::string> lines;
    for (int start = begin; start <= end; start = script.line_end(start) + 1)
        lines.push_back(text_.substr(start, script.line_end(start) - start));
    change(lines);
    std::string joined;
    for (const std::string& line : lines) joined += line + '\n';
    joined.pop_back();
    replace(begin, end, joined);
    if (to > from) select(begin, insert_position());
}

void ScriptView::complete() {
    offer_completions(true);
    if (completions_.names.size() == 1) accept_completion();
}

void ScriptView::offer_completions(bool asked) {
    constexpr std::size_t letters_before_offer = 3;
    const int cursor = insert_position();
    const std::string start = text_.substr(name_start(cursor), cursor - name_start(cursor));
    const bool is_member = name_start(cursor) > 0 && text_[name_start(cursor) - 1] == '.';
    if (!asked && start.size() + (is_member ? 1 : 0) < letters_before_offer) return;
    completions_ = {assistant().complete(cursor).choices, 0, asked};
    std::erase_if(completions_.names, [&](const analysis::Completion& name) { return !name.text.starts_with(start); });
    if (completions_.names.size() == 1 && completions_.names.front().text == start) completions_ = {};
    redraw();
}

bool ScriptView::steer_completions(int key) {
    const int count = static_cast<int>(completions_.names.size());
    if (count == 0) return false;
    if (key == FL_Up || key == FL_Down) {
        completions_.chosen = (completions_.chosen + (key == FL_Up ? count - 1 : 1)) % count;
        completions_.wanted = true;
        redraw();
    } else if (key == FL_Tab || (key == FL_Enter && completions_.wanted)) {
        accept_completion();
    } else if (key == FL_Escape) {
        close_completions();
    } else {
        return false;
    }
    return true;
}

void ScriptView::accept_completion() {
    const std::string name = completions_.names[completions_.chosen].text;
    close_completions();
    replace(name_start(insert_position()), insert_position(), name);
}

void ScriptView::close_completions() {
    if (!completions_.names.empty()) redraw();
    completions_ = {};
}

void ScriptView::draw() {
    Fl_Text_Editor::draw();
    fl_push_clip(text_area.x, text_area.y, text_area.w, text_area.h);
    for (const Mistake& mistake : mistakes_) draw_underline(mistake);
    if (!completions_.names.empty()) draw_completions();
    fl_pop_clip();
}

void ScriptView::draw_underline(const Mistake& mistake) const {
    const int wave = desktop::scaled(2);
    int left = 0, right = 0, top = 0;
    const int end = std::min(mistake.end, script.line_end(mistake.begin));
    if (position_to_xy(mistake.begin, &left, &top) == 0 || position_to_xy(end, &right, &top) == 0) return;
    right = std::max(right, left + textsize() * 2 / 3);
    const int bottom = top + mMaxsize - 1;
    fl_color(error_colour);
    for (int x = left; x < right; x += 2 * wave) fl_line(x, bottom, x + wave, bottom - wave, x + 2 * wave, bottom);
}

void ScriptView::draw_completions() {
    constexpr int most_rows = 8;
    const int padding = desktop::scaled(6);
    Completions& list = completions_;
    if (position_to_xy(name_start(insert_position()), &list.x, &list.y) == 0) return;
    const int rows = std::min(most_rows, static_cast<int>(list.names.size()));
    list.first = std::clamp(list.first, list.chosen - rows + 1, list.chosen);
    fl_font(textfont(), textsize());
    list.width = 0;
    for (const analysis::Completion& name : list.names)
        list.width = std::max(list.width, static_cast<int>(fl_width(name.text.c_str())) + 2 * padding);
    list.height = rows * mMaxsize;
    list.x = std::max(text_area.x, std::min(list.x - padding, text_area.x + text_area.w - list.width));
    list.y += list.y + mMaxsize + list.height <= text_area.y + text_area.h ? mMaxsize : -list.height;

    for (int row = 0; row < rows; ++row) {
        const int top = list.y + row * mMaxsize;
        fl_rectf(list.x, top, list.width, mMaxsize, list.first + row == list.chosen ? selection_colour : margin_colour);
        fl_color(FL_BLACK);
        fl_draw(list.names[list.first + row].text.c_str(), list.x + padding, top + mMaxsize - fl_descent());
    }
    fl_rect(list.x, list.y, list.width, list.height, remark_colour);
}

} // namespace ritz::editor
