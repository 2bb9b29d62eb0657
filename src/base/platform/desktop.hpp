// Whether this process was started where it could open a window.
#pragma once

namespace ritz::platform {

/// Whether the environment names a display of X11 or Wayland. It may still refuse a connection.
bool names_display();
/// From now on it names none.
void forget_display();

} // namespace ritz::platform
