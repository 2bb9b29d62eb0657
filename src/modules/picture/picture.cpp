// Draws a finished figure with Cairo, into memory: as pixels, or as the bytes of a PNG, SVG, PDF or EPS file.
#include "plot/picture.hpp"

#include "base/error.hpp"
#include "gif.hpp"
#include "typesetter.hpp"

#include <cairo-pdf.h>
#include <cairo-ps.h>
#include <cairo-svg.h>
#include <cairo.h>
#include <memory>

namespace ritz::plot {
namespace {

using Surface = std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)>;
using Context = std::unique_ptr<cairo_t, decltype(&cairo_destroy)>;

Surface own(cairo_surface_t* surface) {
    return {surface, cairo_surface_destroy};
}

void check(cairo_status_t status) {
    if (status != CAIRO_STATUS_SUCCESS) fail("cannot draw the picture: {}", cairo_status_to_string(status));
}

/// Cairo asks for pixels that it could write to even when it only reads them.
Surface surface_of(const Image& image) {
    auto* bytes = reinterpret_cast<unsigned char*>(const_cast<Colour*>(image.pixels.data()));
    return own(
        cairo_image_surface_create_for_data(bytes, CAIRO_FORMAT_RGB24, image.width, image.height, 4 * image.width));
}

void set_colour(cairo_t* context, Colour colour) {
    cairo_set_source_rgb(context, (colour >> 16) / 255.0, (colour >> 8 & 0xff) / 255.0, (colour & 0xff) / 255.0);
}

void add_rectangle(cairo_t* context, const Rectangle& rectangle) {
    cairo_rectangle(context, rectangle.left, rectangle.top, rectangle.width, rectangle.height);
}

void draw_image(cairo_t* context, const Image& image, const Rectangle& place) {
    cairo_save(context);
    cairo_translate(context, place.left, place.top);
    cairo_scale(context, place.width / image.width, place.height / image.height);
    cairo_set_source_surface(context, surface_of(image).get(), 0, 0);
    cairo_pattern_set_filter(cairo_get_source(context), CAIRO_FILTER_NEAREST);
    cairo_paint(context);
    cairo_restore(context);
}

void draw_area(cairo_t* context, const Area& area) {
    set_colour(context, area.colour);
    for (const std::vector<Spot>& outline : area.outlines) {
        cairo_new_sub_path(context);
        for (const Spot& spot : outline) cairo_line_to(context, spot.x, spot.y);
        cairo_close_path(context);
    }
    cairo_fill(context);
}

void draw_stroke(cairo_t* context, const Stroke& stroke) {
    // Some viewers refuse a path of many thousands of segments.
    constexpr std::size_t longest_path = 1000;
    set_colour(context, stroke.pen.colour);
    cairo_set_line_width(context, stroke.pen.width);
    const std::vector<Spot>& ends = stroke.ends;
    for (std::size_t i = 0; i < ends.size(); i += 2) {
        if (i % longest_path == 0) cairo_stroke(context);
        if (i % longest_path == 0 || ends[i] != ends[i - 1]) cairo_move_to(context, ends[i].x, ends[i].y);
        cairo_line_to(context, ends[i + 1].x, ends[i + 1].y);
    }
    cairo_stroke(context);
}

void draw_panel(cairo_t* context, const Figure& figure, const Typesetter& typesetter) {
    cairo_save(context);
    cairo_translate(context, figure.origin.x, figure.origin.y);
    if (!figure.image.pixels.empty()) draw_image(context, figure.image, figure.frame);
    cairo_save(context);
    add_rectangle(context, figure.frame);
    cairo_clip(context);
    for (const Stroke& stroke : figure.grid) draw_stroke(context, stroke);
    for (const Area& area : figure.areas) draw_area(context, area);
    for (const Stroke& stroke : figure.content) draw_stroke(context, stroke);
    for (const Area& area : figure.markers) draw_area(context, area);
    cairo_restore(context);

    for (const Patch& patch : figure.patches) {
        set_colour(context, patch.colour);
        add_rectangle(context, patch.place);
        cairo_fill(context);
    }
    for (const Stroke& stroke : figure.rules) draw_stroke(context, stroke);
    for (const Area& area : figure.symbols) draw_area(context, area);
    set_colour(context, ink);
    for (const Text& text : figure.texts) typesetter.draw(text);
    for (const Figure& panel : figure.panels) draw_panel(context, panel, typesetter);
    cairo_restore(context);
}

void draw(const Figure& figure, cairo_surface_t* surface, double scale) {
    const Context owner(cairo_create(surface), cairo_destroy);
    cairo_t* context = owner.get();
    cairo_scale(context, scale, scale);
    set_colour(context, white);
    cairo_paint(context);
    cairo_set_line_cap(context, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(context, CAIRO_LINE_JOIN_ROUND);
    draw_panel(context, figure, Typesetter(context));
    check(cairo_status(context));
}

/// Rounded up, but not for a rounding error.
int whole_size(double size) {
    return static_cast<int>(std::ceil(size - 1e-6));
}

Image draw_pixels(const Figure& figure, double scale) {
    Image image{whole_size(figure.width * scale), whole_size(figure.height * scale), {}};
    image.pixels.resize(static_cast<std::size_t>(image.width) * image.height);
    const Surface surface = surface_of(image);
    draw(figure, surface.get(), scale);
    cairo_surface_flush(surface.get());
    for (Colour& pixel : image.pixels) pixel &= white;
    return image;
}

cairo_status_t append(void* bytes, const unsigned char* data, unsigned length) noexcept try {
    static_cast<std::string*>(bytes)->append(reinterpret_cast<const char*>(data), length);
    return CAIRO_STATUS_SUCCESS;
} catch (const std::bad_alloc&) {
    return CAIRO_STATUS_NO_MEMORY;
}

Surface vector_surface(Format format, std::string& bytes, double width, double height) {
    if (format == Format::svg) return own(cairo_svg_surface_create_for_stream(append, &bytes, width, height));
    if (format == Format::pdf) return own(cairo_pdf_surface_create_for_stream(append, &bytes, width, height));
    Surface surface = own(cairo_ps_surface_create_for_stream(append, &bytes, width, height));
    cairo_ps_surface_set_eps(surface.get(), 1);
    return surface;
}

std::string encode(const Figure& figure, Format format, double scale) {
    std::string bytes;
    if (format == Format::png) {
        const Image image = draw_pixels(figure, scale);
        check(cairo_surface_write_to_png_stream(surface_of(image).get(), append, &bytes));
        return bytes;
    }
    const Surface surface =
        vector_surface(format, bytes, whole_size(figure.width * scale), whole_size(figure.height * scale));
    draw(figure, surface.get(), scale);
    cairo_surface_finish(surface.get());
    check(cairo_surface_status(surface.get()));
    return bytes;
}

} // namespace
} // namespace ritz::plot

extern "C" const ritz::plot::PictureModule ritz_picture{ritz::plot::encode, ritz::plot::draw_pixels,
                                                        ritz::plot::encode_gif};
