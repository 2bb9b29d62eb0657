// FLTK's connection to X11 or Wayland. Left to itself, FLTK ends the process when that fails or breaks.
#pragma once

#include <functional>
#include <string>

namespace ritz::plot {

/// Returns false if no display answers. If the connection breaks later, FLTK's thread calls `on_loss` and then
/// stops for good.
bool connect_display(std::function<void()> on_loss);

/// Has the display carry out all that it has been asked.
void flush_display();

/// The display that the environment names.
std::string display_name();

} // namespace ritz::plot
