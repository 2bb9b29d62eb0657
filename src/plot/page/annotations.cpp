#include "plot/page/annotations.hpp"

#include "base/text/encoding.hpp"
#include "plot/page/axes.hpp"
#include "plot/page/legend.hpp"

#include <fmt/core.h>

namespace ritz::plot {
namespace {

constexpr double gap_beside_frame = 16;
constexpr double bar_width = 14;
constexpr double text_line = 20;
constexpr double heading_size = 14;

struct Bar {
    const ColourScale* scale;
    Phrase label;
};

std::vector<Bar> colour_bars(const Stage& stage) {
    static constexpr std::array<const char*, 4> parts{"real part", "imaginary part", "modulus", "argument"};
    const auto is_complex_field = [](const SampledField& field) { return !field.imaginary.empty(); };
    const bool complex = std::any_of(stage.scene.scalars.begin(), stage.scene.scalars.end(), is_complex_field);
    const bool coloured_lines = !stage.view.black_and_white;
    std::vector<Bar> bars;
    if (!stage.view.colour_bar) return bars;
    if (!stage.scalar_scale.empty() && (stage.view.fill || coloured_lines))
        bars.push_back({&stage.scalar_scale, typeset(complex ? parts[static_cast<int>(stage.view.part)] : "")});
    if (!stage.arrow_scale.empty() && !stage.vectors.empty() && coloured_lines)
        bars.push_back({&stage.arrow_scale, verbatim("magnitude")});
    if (!bars.empty() && !stage.scene.bar_label.empty()) bars[0].label = typeset(stage.scene.bar_label);
    return bars;
}

bool are_evenly_spaced(const std::vector<double>& values) {
    const double step = values[1] - values[0];
    const auto uneven = [&](double a, double b) { return std::abs(b - a - step) > 1e-6 * step; };
    return std::adjacent_find(values.begin(), values.end(), uneven) == values.end();
}

/// Their values are shares of the bar's height.
std::vector<Tick> bar_ticks(const ColourScale& scale, double height) {
    const std::vector<double>& edges = scale.edges();
    std::vector<Tick> ticks;
    if (scale.is_even() || (edges.size() > 11 && are_evenly_spaced(edges))) {
        const Range range{edges.front(), edges.back()};
        ticks = round_ticks(range, std::clamp(height / 24, 5.0, 11.0));
        for (Tick& tick : ticks) tick.value = range.is_point() ? 0.5 : (tick.value - range.lower) / range.width();
        return ticks;
    }
    const auto stride = static_cast<int>(std::ceil(18 * scale.band_count() / height));
    for (int edge = 0; edge <= scale.band_count(); edge += stride)
        ticks.push_back({1.0 * edge / scale.band_count(), number_label(edges[edge], 4)});
    return ticks;
}

/// In steps, so that the frame stays put through most animations.
double number_room(const Bar& bar) {
    return widest_label(bar_ticks(*bar.scale, 400)) <= 46 ? 46 : 72;
}

double column_width(const Bar& bar) {
    return gap_beside_frame + bar_width + 10 + number_room(bar) + (bar.label.empty() ? 0 : text_line);
}

void add_colour_bar(const Bar& bar, const Rectangle& place, Figure& figure) {
    const ColourScale& scale = *bar.scale;
    const double band_height = place.height / scale.band_count();
    // Each band reaches the top, and the next covers the rest of it: abutting ones would show seams.
    for (int band = 0; band < scale.band_count(); ++band)
        figure.patches.push_back(
            {{place.left, place.top, place.width, place.height - band * band_height}, scale.band_colour(band)});
    figure.add_outline(place);
    const std::vector<Tick> ticks = bar_ticks(scale, place.height);
    const double room = number_room(bar);
    for (const Tick& tick : ticks) {
        const double y = place.bottom() - tick.value * place.height;
        figure.add_rule({place.right() + 0.5, y}, {place.right() + 0.5 + tick_length, y});
        figure.texts.push_back({typeset_number(tick.label), {place.right() + 8, y}, 0, number_size, room});
    }
    const double x = place.right() + 8 + std::min(widest_label(ticks), room) + 0.65 * text_line;
    if (!bar.label.empty())
        figure.texts.push_back(
            {bar.label, {x, place.centre().y}, 0.5, label_size, place.height + 20, stands_upright(bar.label)});
}

/// At most four, each cut to a length that can be read.
std::vector<std::string> lines_of(const std::string& text) {
    std::vector<std::string> lines;
    for (std::size_t start = 0; start < text.size() && lines.size() < 4;) {
        const std::size_t end = std::min(text.find('\n', start), text.size());
        const std::size_t cut = std::min(end, next_boundary(text, start + 240));
        lines.push_back(text.substr(start, cut - start) + (cut < end ? "..." : ""));
        start = end + 1;
    }
    return lines;
}

/// The title, then the caption, which is smaller under a title.
std::vector<Text> heading(const Scene& scene) {
    std::vector<Text> lines;
    for (const std::string& line : lines_of(scene.title))
        lines.push_back({.phrase = typeset(line), .size = heading_size});
    for (const std::string& line : lines_of(scene.caption))
        lines.push_back({.phrase = verbatim(line), .size = scene.title.empty() ? heading_size : number_size});
    return lines;
}

/// Says which values the contours have, since no bar does.
Phrase contour_note(const Stage& stage) {
    const ColourScale& scale = stage.contour_scale;
    const std::vector<double>& levels = scale.isovalues();
    if (levels.empty() || !stage.view.colour_bar) return {};
    const double tiny = 1e-8 * (scale.edges().back() - scale.edges().front());
    const auto label = [&](double level) { return number_label(std::abs(level) < tiny ? 0 : level, 4); };
    std::string values = " =";
    constexpr std::size_t most_listed = 8;
    if (levels.size() > 3 && are_evenly_spaced(levels))
        values = fmt::format(" from {} to {}, in steps of {}", label(levels.front()), label(levels.back()),
                             label(levels[1] - levels[0]));
    else if (levels.size() > most_listed)
        values = fmt::format(" at {} values from {} to {}", levels.size(), label(levels.front()), label(levels.back()));
    else
        for (const double& level : levels) values += (&level == levels.data() ? " " : ", ") + label(level);
    const std::vector<std::string>& names = stage.scene.contours[0].names;
    Phrase note = stage.name_phrase(names.empty() ? "" : names[0]);
    note.insert(note.begin(), {"Lines: "});
    note.push_back({values});
    return note;
}

/// On the frame if it fits there, and on the page otherwise.
void add_centred(Text text, double y, Figure& figure) {
    const double middle = figure.frame.centre().x;
    const double room = 2 * std::min(middle, figure.width - middle) - 8;
    const bool fits = width_of(text.phrase, text.size) < room;
    figure.texts.push_back({std::move(text.phrase),
                            {fits ? middle : figure.width / 2, y},
                            0.5,
                            text.size,
                            fits ? room : figure.width - 8});
}

} // namespace

Layout lay_out(const Stage& stage, const Page& page) {
    Layout layout;
    const std::vector<Text> lines = heading(stage.scene);
    const Phrase note = contour_note(stage);
    layout.text_width = width_of(note, number_size) + 16;
    for (const Text& line : lines)
        layout.text_width = std::max(layout.text_width, width_of(line.phrase, line.size) + 16);

    layout.heading_room = 14 + text_line * static_cast<double>(lines.size());
    const Margins& least = page.least_margins;
    // Half of the last number of the x axis may stand out.
    const double overhang = stage.scene.axes && !stage.view.perspective ? 24 : 8;
    const auto fit_beside = [&](double side_width) {
        layout.margins = {std::max(least.left, room_left_of_frame(stage)), std::max(least.top, layout.heading_room),
                          std::max({least.right, side_width, overhang}),
                          std::max(least.bottom, room_below_frame(stage) + (note.empty() ? 0 : text_line))};
        const auto [left, top, right, bottom] = layout.margins;
        layout.area = {left, top, std::max(page.width - left - right, 32.0),
                       std::max(page.height - top - bottom, 32.0)};
    };
    double right = 0;
    for (const Bar& bar : colour_bars(stage)) {
        right += column_width(bar);
        layout.side_height = 110;
    }
    const Legend legend(stage);
    fit_beside(right);
    layout.inner_legend = legend.place_inside(layout.area);
    if (!legend.empty() && !layout.inner_legend) {
        right += gap_beside_frame / 2 + legend.width();
        layout.side_height = std::max(layout.side_height, legend.height());
    }
    fit_beside(right);
    return layout;
}

void annotate(const Stage& stage, const Layout& layout, const Camera& camera, Figure& figure) {
    const Rectangle& frame = figure.frame;
    add_axes(stage, camera, figure);

    const double height = std::round(std::max(layout.side_height, (stage.view.perspective ? 0.7 : 1) * frame.height));
    const double top = std::round(frame.centre().y - height / 2);
    double left = frame.right();
    for (const Bar& bar : colour_bars(stage)) {
        add_colour_bar(bar, {left + gap_beside_frame, top, bar_width, height}, figure);
        left += column_width(bar);
    }
    Legend(stage).draw(layout.inner_legend.value_or(Spot{left + gap_beside_frame / 2, top}),
                       layout.inner_legend.has_value(), figure);

    double y = std::min(frame.top, top) - layout.heading_room + 16;
    for (const Text& line : heading(stage.scene)) {
        add_centred(line, y, figure);
        y += text_line;
    }
    if (Phrase note = contour_note(stage); !note.empty())
        add_centred({std::move(note)}, std::max(frame.bottom() + room_below_frame(stage), top + height + 8) + 6,
                    figure);
}

} // namespace ritz::plot
