// The plot windows of one script, as the script sees them. They run on a thread of their own, in a module.
#pragma once

#include "plot/scene/scene.hpp"

#include <functional>

namespace ritz::plot {

class Screen {
public:
    /// Called now and then during a wait, which it can end by throwing.
    using Check = std::function<void()>;

    /// Closes the windows.
    virtual ~Screen() = default;

    /// False once the user has closed this window, or the display is lost: it then needs no more scenes.
    virtual bool accepts(Integer window) = 0;
    /// Returns at once. A window opens with its first scene.
    virtual void show(Integer window, ScenePtr scene) = 0;
    /// Until the user goes on, in any window, or closes this one.
    virtual void pause(Integer window, const Check& check) = 0;
    /// After the script's end: until the user goes on, or closes all the windows.
    virtual void linger(const Check& check) = 0;
};

/// What lib/ritz/window.so exports.
struct WindowModule {
    /// Null if another script of this process has the screen. Throws an Error if the display cannot be opened.
    std::unique_ptr<Screen> (*open)(const std::string& title);
};

} // namespace ritz::plot
