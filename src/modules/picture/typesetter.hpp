// Draws text with Pango, which shapes every script and finds a font for each character. It is never read as markup.
#pragma once

#include "plot/paint/figure.hpp"

#include <memory>
#include <pango/pangocairo.h>

namespace ritz::plot {

class Typesetter {
public:
    explicit Typesetter(cairo_t* target);

    /// In the target's present colour.
    void draw(const Text& text) const;

private:
    using Line = std::unique_ptr<PangoLayout, decltype(&g_object_unref)>;

    Line lay_out(const std::string& bytes, double size) const;

    cairo_t* target_;
    std::unique_ptr<PangoContext, decltype(&g_object_unref)> context_;
};

} // namespace ritz::plot
