// The look that the editor's panes share.
#pragma once

#include <FL/Fl_Text_Display.H>
#include <array>
#include <string>
#include <vector>

namespace ritz::editor {

/// FLTK marks each byte of a text with a letter, from 'A' on.
enum class Style : char { plain = 'A', keyword, type, built_in, number, string, comment, error, link, remark };

struct Passage {
    Style style;
    std::string text;

    bool operator==(const Passage&) const = default;
};
using Help = std::vector<Passage>;

inline constexpr Fl_Color error_colour = 0xC0201800;
inline constexpr Fl_Color selection_colour = 0xCFE3FF00;
inline constexpr Fl_Color margin_colour = 0xF1F2F400;
inline constexpr Fl_Color remark_colour = 0x656D7600;
inline constexpr int first_font_size = 14;

/// The styles of a pane's text.
class Styles {
public:
    /// Also sets the pane's font and colours. The size is that on a screen of scale 1.
    void attach(Fl_Text_Display& pane, int font_size);

    Fl_Text_Buffer marks;

private:
    std::array<Fl_Text_Display::Style_Table_Entry, 10> table_{};
};

} // namespace ritz::editor
