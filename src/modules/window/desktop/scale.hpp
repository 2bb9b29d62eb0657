// Follows the screen's scale. FLTK does so itself from 1.4 on; before that, Ritz enlarges its widgets.
#pragma once

#include <FL/Fl_Window.H>

namespace ritz::desktop {

/// What a size meant for 96 dots an inch is multiplied by, to give FLTK's units. The display must be open.
double widget_scale();
int scaled(int size);

/// The pixels in one of FLTK's units.
double pixel_density(Fl_Window& window);

/// Scales the text and the scrollbars of the widgets that are made from now on.
void scale_defaults(int text_size);

/// Scales the places of a window's widgets, once they are all made and before it is shown.
void enlarge(Fl_Widget& widget);

} // namespace ritz::desktop
