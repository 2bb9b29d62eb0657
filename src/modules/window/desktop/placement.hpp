// Where windows open: where the user left them on a screen of this size, or else the editor on the left and the plots
// beside it.
#pragma once

#include <FL/Fl_Window.H>
#include <memory>
#include <string>

namespace ritz::desktop {

/// Without the window manager's frame.
struct WindowBox {
    int x = 0;
    int y = 0;
    int width = 0;
    int height = 0;

    int right() const { return x + width; }
    bool operator==(const WindowBox&) const = default;
};

// Before scaling.
inline constexpr WindowBox usual_editor{0, 0, 1000, 740};
inline constexpr WindowBox usual_plot{0, 0, 860, 694};
inline constexpr int least_window_width = 620;

/// Places a window that has not been shown yet, and remembers where the user then puts it.
class Placement {
public:
    static std::unique_ptr<Placement> of_editor(Fl_Window& window);
    /// `rank` counts the script's windows that opened before this one.
    static std::unique_ptr<Placement> of_plot(Fl_Window& window, int rank);

    /// `name` is what it is remembered by.
    Placement(Fl_Window& window, std::string name, const WindowBox& first);
    Placement(const Placement&) = delete;
    Placement& operator=(const Placement&) = delete;
    ~Placement() { keep_now(); }

    /// For the window's `resize`: a drag is remembered once it rests.
    void keep_soon();
    void keep_now();

private:
    static void on_timeout(void* placement);

    Fl_Window& window_;
    std::string name_;
    WindowBox kept_;
};

} // namespace ritz::desktop
