#include "display.hpp"

#include <FL/Fl.H>
#include <FL/platform.H>
#include <cstdlib>
#include <dlfcn.h>
#include <string_view>
#include <unistd.h>

namespace ritz::plot {
namespace {

std::function<void()>& loss_handler() {
    static std::function<void()> handler;
    return handler;
}

/// Neither library can go on without its server.
[[noreturn]] void stop_thread() {
    loss_handler()();
    for (;;) ::pause();
}

#ifdef FLTK_USE_WAYLAND
[[noreturn]] void on_fatal_error(const char* /*format*/, ...) {
    stop_thread();
}

/// FLTK takes Wayland whenever a compositor answers, unless its variable says otherwise.
bool connect_wayland() {
    if (const char* backend = std::getenv("FLTK_BACKEND"); backend != nullptr && std::string_view(backend) == "x11")
        return false;
    // Without either, the library would complain on the standard error.
    if (std::getenv("XDG_RUNTIME_DIR") == nullptr && std::getenv("WAYLAND_DISPLAY") == nullptr) return false;
    // FLTK has loaded these, but its users need not have Wayland's headers.
    const auto connect = reinterpret_cast<wl_display* (*)(const char*)>(dlsym(RTLD_DEFAULT, "wl_display_connect"));
    const auto disconnect = reinterpret_cast<void (*)(wl_display*)>(dlsym(RTLD_DEFAULT, "wl_display_disconnect"));
    wl_display* const trial = connect != nullptr ? connect(nullptr) : nullptr;
    if (trial == nullptr) return false;
    disconnect(trial);
    Fl::fatal = on_fatal_error;
    fl_open_display();
    return true;
}
#else
bool connect_wayland() {
    return false;
}
#endif

bool connect_x11() {
    if (fl_display != nullptr) return true;
    Display* const display = XOpenDisplay(nullptr);
    if (display == nullptr) return false;
#if FL_API_VERSION >= 10400
    fl_x11_use_display(display);
    fl_open_display();
#else
    fl_open_display(display);
#endif
    Fl::visual(FL_RGB);
    return true;
}

} // namespace

bool connect_display(std::function<void()> on_loss) {
    loss_handler() = std::move(on_loss);
    if (!connect_wayland() && !connect_x11()) return false;
    if (fl_display != nullptr) {
        XSetIOErrorHandler([](Display*) { return 0; });
        XSetIOErrorExitHandler(fl_display, [](Display*, void*) { stop_thread(); }, nullptr);
        XSetErrorHandler([](Display*, XErrorEvent*) { return 0; });
    }
    return true;
}

void flush_display() {
    if (fl_display != nullptr)
        XSync(fl_display, 0);
    else
        Fl::flush();
}

std::string display_name() {
    const char* wayland = std::getenv("WAYLAND_DISPLAY");
    const std::string x11 = XDisplayName(nullptr);
    return x11.empty() && wayland != nullptr ? wayland : x11;
}

} // namespace ritz::plot
