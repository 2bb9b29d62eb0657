#include "typesetter.hpp"

#include "base/text/encoding.hpp"

#include <numbers>

namespace ritz::plot {
namespace {

/// Valid UTF-8 on one line, of a length that Pango's whole numbers can measure.
std::string printable(const std::string& bytes) {
    constexpr std::size_t longest = 1000;
    std::string text = decode_text(bytes);
    text.resize(next_boundary(text, longest));
    for (char& c : text)
        if (static_cast<unsigned char>(c) < ' ') c = ' ';
    // Cairo gives up on the whole picture if it meets a character that it does not accept.
    constexpr gunichar replacement = 0xfffd;
    const std::unique_ptr<char, decltype(&g_free)> valid(g_utf8_make_valid(text.c_str(), -1), g_free);
    std::string accepted;
    for (const char* next = valid.get(); *next != '\0'; next = g_utf8_next_char(next)) {
        const gunichar character = g_utf8_get_char(next);
        const bool is_no_character = (character & 0xfffe) == 0xfffe || (character >= 0xfdd0 && character <= 0xfdef);
        std::array<char, 6> encoded{};
        accepted.append(encoded.data(), g_unichar_to_utf8(is_no_character ? replacement : character, encoded.data()));
    }
    return accepted;
}

} // namespace

Typesetter::Typesetter(cairo_t* target)
    : target_(target), context_(pango_cairo_create_context(target), g_object_unref) {
    // Unhinted widths give the same layout in every format and at every scale.
    cairo_font_options_t* options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_SLIGHT);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    pango_cairo_context_set_font_options(context_.get(), options);
    cairo_font_options_destroy(options);
    pango_context_set_round_glyph_positions(context_.get(), 0);
}

Typesetter::Line Typesetter::lay_out(const std::string& bytes, double size) const {
    Line line(pango_layout_new(context_.get()), g_object_unref);
    PangoFontDescription* font = pango_font_description_from_string("DejaVu Sans,sans-serif");
    pango_font_description_set_absolute_size(font, size * PANGO_SCALE);
    pango_layout_set_font_description(line.get(), font);
    pango_font_description_free(font);
    pango_layout_set_single_paragraph_mode(line.get(), 1);
    pango_layout_set_text(line.get(), printable(bytes).c_str(), -1);
    return line;
}

void Typesetter::draw(const Text& text) const {
    std::vector<std::pair<Line, Spot>> runs;
    double start = 0;
    double width = 0;
    for (const TextRun& run : text.phrase) {
        if (!run.is_stacked) start = width;
        const Line& line =
            runs.emplace_back(lay_out(run.text, run.scale * text.size), Spot{start, -run.rise * text.size}).first;
        int advance = 0;
        pango_layout_get_size(line.get(), &advance, nullptr);
        width = std::max(width, start + pango_units_to_double(advance));
    }
    const double shrinking = std::clamp(text.room / std::max(width, 1.0), 0.3, 1.0);
    cairo_save(target_);
    cairo_translate(target_, text.anchor.x, text.anchor.y);
    if (text.is_upright) cairo_rotate(target_, -std::numbers::pi / 2);
    cairo_scale(target_, shrinking, shrinking);
    for (const auto& [line, place] : runs) {
        cairo_move_to(target_, place.x - text.alignment * width, place.y + 0.36 * text.size);
        pango_cairo_show_layout_line(target_, pango_layout_get_line_readonly(line.get(), 0));
    }
    cairo_new_path(target_);
    cairo_restore(target_);
}

} // namespace ritz::plot
