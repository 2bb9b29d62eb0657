// The `ritz-edit` program, which `ritz --edit` starts with a file's name and the folders that `include` searches.
#include "base/error.hpp"
#include "base/platform/desktop.hpp"
#include "editor/editor.hpp"
#include "modules/window/desktop/scale.hpp"

#include <FL/Fl.H>
#include <cstdio>

namespace {

int edit(int count, char** arguments) {
    if (!ritz::platform::names_display())
        ritz::fail("the editor needs a display, and neither DISPLAY nor WAYLAND_DISPLAY is set");
    Fl::scheme("gtk+");
    Fl::background(0xEC, 0xED, 0xEF);
    Fl::set_color(FL_SELECTION_COLOR, 0x2F, 0x6F, 0xD0);
    Fl_Window::default_xclass("ritz");
    ritz::desktop::scale_defaults(FL_NORMAL_SIZE);
    ritz::editor::Editor editor({.include_folders = {arguments + std::min(count, 2), arguments + count}});
    editor.start(count > 1 ? arguments[1] : "");
    return Fl::run();
}

} // namespace

int main(int count, char** arguments) {
    try {
        return edit(count, arguments);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "ritz: error: %s\n", error.what());
        return 1;
    }
}
