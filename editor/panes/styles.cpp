#include "editor/panes/styles.hpp"

#include "modules/window/desktop/scale.hpp"

namespace ritz::editor {

void Styles::attach(Fl_Text_Display& pane, int font_size) {
    font_size = desktop::scaled(font_size);
    table_ = {{
        {0x1F232800, FL_COURIER},
        {0x8A1FA800, FL_COURIER_BOLD},
        {0x0A4FB000, FL_COURIER_BOLD},
        {0x006A7A00, FL_COURIER},
        {0x0550AE00, FL_COURIER},
        {0xA34A0000, FL_COURIER},
        {0x4F7A5500, FL_COURIER},
        {error_colour, FL_COURIER},
        {error_colour, FL_COURIER_BOLD},
        {remark_colour, FL_COURIER},
    }};
    for (Fl_Text_Display::Style_Table_Entry& entry : table_) entry.size = font_size;
    pane.box(FL_THIN_DOWN_BOX);
    pane.textfont(FL_COURIER);
    pane.textsize(font_size);
    pane.selection_color(selection_colour);
    pane.highlight_data(&marks, table_.data(), static_cast<int>(table_.size()), 0, nullptr, nullptr);
    // Measures the lines again.
    pane.resize(pane.x(), pane.y(), pane.w(), pane.h());
    pane.redraw();
}

} // namespace ritz::editor
