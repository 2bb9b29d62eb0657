// A pane of text to read: what a script prints, or help. A line that names a place in a script can be clicked.
#pragma once

#include "api/ritz.hpp"
#include "editor/panes/styles.hpp"

#include <functional>

namespace ritz::editor {

/// Comes first among TextPane's bases, since FLTK's widget uses its buffers to its end.
struct PaneBuffers {
    Fl_Text_Buffer content;
    Styles styles;
};

class TextPane : private PaneBuffers, public Fl_Text_Display {
public:
    TextPane(int x, int y, int width, int height);

    void set_font_size(int size) { styles.attach(*this, size); }
    void clear_text();
    /// Takes any bytes. Only the end of a very long text is kept.
    void append(const std::string& text, Style style);
    /// On a line of its own.
    void remark(const std::string& text);
    /// Replaces the text, unless it is this already.
    void show_help(const Help& help);

    std::function<void(const Place&)> on_click;

    int handle(int event) override;

private:
    std::optional<Place> place_under_mouse() const;

    /// The start of a character whose other bytes have not yet come.
    std::string unfinished_;
    Help help_;
};

} // namespace ritz::editor
