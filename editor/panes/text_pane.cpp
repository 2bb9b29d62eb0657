#include "editor/panes/text_pane.hpp"

#include "editor/panes/history.hpp"

#include <FL/Fl.H>
#include <FL/Fl_Window.H>
#include <FL/fl_utf8.h>
#include <algorithm>
#include <cstdio>

namespace ritz::editor {
namespace {

constexpr int most_bytes = 200'000;
/// FLTK measures a whole line each time it draws a part of it.
constexpr int longest_line = 1000;

/// Reads "heat.edp:7:52: error: ...".
std::optional<Place> place_named(const std::string& line) {
    for (std::size_t colon = line.find(':'); colon != std::string::npos; colon = line.find(':', colon + 1)) {
        Place place{line.substr(0, colon)};
        int read = 0;
        std::sscanf(line.c_str() + colon, ":%9d:%9d:%*[ ]%n", &place.line, &place.column, &read);
        if (read > 0) return place;
    }
    return {};
}

} // namespace

TextPane::TextPane(int x, int y, int width, int height) : Fl_Text_Display(x, y, width, height) {
    buffer(content);
    content.canUndo(0);
    styles.marks.canUndo(0);
    set_font_size(first_font_size - 1);
}

void TextPane::clear_text() {
    content.text("");
    styles.marks.text("");
    unfinished_.clear();
}

void TextPane::append(const std::string& text, Style style) {
    const std::string bytes = unfinished_ + text;
    unfinished_.clear();
    std::string shown;
    int column = content.length() - content.line_start(content.length());
    for (std::size_t i = 0; i < bytes.size();) {
        if (i + fl_utf8len1(bytes[i]) > bytes.size()) {
            unfinished_ = bytes.substr(i);
            break;
        }
        int length = 1;
        const unsigned character = fl_utf8decode(&bytes[i], bytes.data() + bytes.size(), &length);
        i += length;
        std::array<char, 4> encoded{};
        shown.append(encoded.data(), fl_utf8encode(character != 0 ? character : ' ', encoded.data()));
        if (++column > longest_line && character != '\n') shown += '\n';
        if (shown.back() == '\n') column = 0;
    }
    if (shown.empty()) return;

    std::string marks;
    for (std::size_t begin = 0; begin < shown.size(); begin = marks.size()) {
        const std::string line = shown.substr(begin, std::min(shown.find('\n', begin), shown.size()) + 1 - begin);
        marks.append(line.size(), static_cast<char>(style == Style::error && place_named(line) ? Style::link : style));
    }
    const bool follows = mLastChar >= content.length() - 1;
    styles.marks.append(marks.c_str());
    content.append(shown.c_str());
    if (content.length() > most_bytes) {
        const int cut = content.line_start(content.utf8_align(content.length() - most_bytes / 2));
        styles.marks.remove(0, cut);
        content.remove(0, cut);
    }
    if (follows && on_click) scroll(mNBufferLines + 1, 0);
}

void TextPane::remark(const std::string& text) {
    const bool at_line_start = content.line_start(content.length()) == content.length();
    unfinished_.clear();
    append((at_line_start ? "" : "\n") + text + '\n', Style::remark);
}

void TextPane::show_help(const Help& help) {
    if (help == help_) return;
    help_ = help;
    clear_text();
    for (const auto& [style, text] : help) append(text, style);
    scroll(1, 0);
}

std::optional<Place> TextPane::place_under_mouse() const {
    if (!on_click || !Fl::event_inside(text_area.x, text_area.y, text_area.w, text_area.h)) return {};
    // A click on the quoted source or on the help counts for the message above it.
    for (int start = content.line_start(xy_to_position(Fl::event_x(), Fl::event_y()));
         static_cast<Style>(styles.marks.byte_at(start)) == Style::error ||
         static_cast<Style>(styles.marks.byte_at(start)) == Style::link;
         start = content.line_start(start - 1)) {
        if (std::optional<Place> place = place_named(take_text(content.line_text(start)))) return place;
        if (start == 0) break;
    }
    return {};
}

int TextPane::handle(int event) {
    const int handled = Fl_Text_Display::handle(event);
    if (event != FL_MOVE && (event != FL_RELEASE || content.selected() != 0)) return handled;
    if (const std::optional<Place> place = place_under_mouse()) {
        if (event == FL_MOVE)
            window()->cursor(FL_CURSOR_HAND);
        else
            on_click(*place);
    }
    return handled;
}

} // namespace ritz::editor
