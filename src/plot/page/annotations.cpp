#include "plot/page/annotations.hpp"

#include "base/encoding.hpp"

#include <fmt/core.h>

namespace ritz::plot {
namespace {

constexpr double column_width = 104;
constexpr double tick_length = 4;
constexpr double legend_line = 18;
constexpr std::size_t longest_legend = 20;
constexpr double caption_line = 20;
constexpr std::array<const char*, 3> axis_names{"x", "y", "z"};

struct Bar {
    const ColourScale* scale;
    std::string title;
};

std::vector<Bar> colour_bars(const Stage& stage) {
    static constexpr std::array<const char*, 4> parts{"real part", "imaginary part", "modulus", "argument"};
    const auto is_complex_field = [](const SampledField& field) { return !field.imaginary.empty(); };
    const bool complex = std::any_of(stage.scene.scalars.begin(), stage.scene.scalars.end(), is_complex_field);
    const bool coloured_lines = !stage.view.black_and_white;
    std::vector<Bar> bars;
    if (!stage.view.colour_bar) return bars;
    if (!stage.scalar_scale.empty() && (stage.view.fill || coloured_lines))
        bars.push_back({&stage.scalar_scale, complex ? parts[static_cast<int>(stage.view.part)] : ""});
    if (!stage.arrow_scale.empty() && !stage.vectors.empty() && coloured_lines)
        bars.push_back({&stage.arrow_scale, "magnitude"});
    return bars;
}

std::vector<LegendEntry> legend_entries(const Stage& stage) {
    std::vector<LegendEntry> entries = stage.view.colour_bar ? stage.legend() : std::vector<LegendEntry>();
    if (entries.size() > longest_legend) {
        const std::size_t rest = entries.size() - (longest_legend - 1);
        entries.resize(longest_legend);
        entries.back() = {fmt::format("{} more", rest), white};
    }
    return entries;
}

/// At most four, each cut to a length that can be read.
std::vector<std::string> caption_lines(const std::string& caption) {
    std::vector<std::string> lines;
    for (std::size_t start = 0; start < caption.size() && lines.size() < 4;) {
        const std::size_t end = std::min(caption.find('\n', start), caption.size());
        const std::size_t cut = std::min(end, next_boundary(caption, start + 240));
        lines.push_back(caption.substr(start, cut - start) + (cut < end ? "..." : ""));
        start = end + 1;
    }
    return lines;
}

void add_rule(Figure& figure, Spot from, Spot to, const Pen& pen = {}) {
    if (figure.rules.empty() || figure.rules.back().pen != pen) figure.rules.push_back({pen, {}});
    figure.rules.back().ends.insert(figure.rules.back().ends.end(), {from, to});
}

/// Just outside the rectangle, on whole pixels.
void add_outline(Figure& figure, const Rectangle& inner) {
    const std::array<Spot, 4> corners{{{inner.left - 0.5, inner.top - 0.5},
                                       {inner.right() + 0.5, inner.top - 0.5},
                                       {inner.right() + 0.5, inner.bottom() + 0.5},
                                       {inner.left - 0.5, inner.bottom() + 0.5}}};
    for (int i = 0; i < 4; ++i) add_rule(figure, corners[i], corners[(i + 1) % 4]);
}

/// Fewer ticks where their labels are long.
std::vector<Tick> horizontal_ticks(Range range, double width) {
    const std::vector<Tick> ticks = round_ticks(range, width / 55);
    const double label_width = ticks.empty() ? 0 : 8.0 * static_cast<double>(ticks.back().label.size());
    return round_ticks(range, width / std::max(55.0, label_width + 20));
}

void add_flat_axes(const Camera& camera, Figure& figure) {
    const Rectangle& frame = figure.frame;
    const Point lower = camera.point_at({frame.left, frame.bottom()});
    const Point upper = camera.point_at({frame.right(), frame.top});
    add_outline(figure, frame);
    for (const Tick& tick : horizontal_ticks({lower.x, upper.x}, frame.width)) {
        const double x = camera.project({tick.value, lower.y, 0}).x;
        add_rule(figure, {x, frame.bottom() + 0.5}, {x, frame.bottom() + 0.5 + tick_length});
        figure.texts.push_back({tick.label, {x, frame.bottom() + 16}, 0.5});
    }
    for (const Tick& tick : round_ticks({lower.y, upper.y}, frame.height / std::clamp(frame.height / 6, 22.0, 48.0))) {
        const double y = camera.project({lower.x, tick.value, 0}).y;
        add_rule(figure, {frame.left - 0.5, y}, {frame.left - 0.5 - tick_length, y});
        figure.texts.push_back({tick.label, {frame.left - 8, y}, 1, 12, frame.left - 10});
    }
}

/// The corner of the box at which the three walls behind the content meet.
Point far_corner(const Stage& stage, const Camera& camera) {
    Point far = stage.box.lower;
    for (int axis = 0; axis < 3; ++axis) {
        Point inwards;
        inwards[axis] = 1;
        if (!camera.faces(stage.box.lower, inwards)) far[axis] = stage.box.upper[axis];
    }
    return far;
}

Point with(Point point, int axis, double value) {
    point[axis] = value;
    return point;
}

/// Across the box from `point`, along an axis.
Point opposite(const Stage& stage, const Point& point, int axis) {
    return with(point, axis, point[axis] == stage.box.lower[axis] ? stage.box.upper[axis] : stage.box.lower[axis]);
}

std::vector<Tick> spatial_ticks(const Stage& stage, const Camera& camera, int axis) {
    const Point step =
        camera.project(with(stage.box.lower, axis, stage.box.upper[axis])) - camera.project(stage.box.lower);
    const double room = std::max(std::abs(step.x) / 52, std::abs(step.y) / 30);
    if (!(room > 0.7)) return {};
    return round_ticks({stage.box.lower[axis], stage.box.upper[axis]}, std::min(room, 6.5));
}

/// By a guess at their widths, as the ticks of two axes do at the corner that they share.
bool collide(const Text& a, const Text& b) {
    const auto width = [](const Text& text) { return 0.6 * text.size * static_cast<double>(text.text.size()); };
    const auto middle = [&](const Text& text) { return text.anchor.x + (0.5 - text.alignment) * width(text); };
    return std::abs(a.anchor.y - b.anchor.y) < 12 && std::abs(middle(a) - middle(b)) < (width(a) + width(b)) / 2 + 6;
}

/// Labels each axis along an outer edge of the walls: the lower one for x and y, the left one for z.
void add_spatial_axes(const Stage& stage, const Camera& camera, Figure& figure) {
    const Point far = far_corner(stage, camera);
    const Point centre = 0.5 * (stage.box.lower + stage.box.upper);
    for (int axis = 0; axis < 3; ++axis) {
        const Point one = with(opposite(stage, far, (axis + 1) % 3), axis, centre[axis]);
        const Point other = with(opposite(stage, far, (axis + 2) % 3), axis, centre[axis]);
        const Point gap = camera.project(one) - camera.project(other);
        const Point edge = (axis == 2 ? gap.x < 0 : gap.y > 0) ? one : other;

        const Point along = camera.project(with(edge, axis, stage.box.upper[axis])) - camera.project(edge);
        Point out = (1 / std::hypot(along.x, along.y)) * Point{-along.y, along.x, 0};
        if (dot(out, camera.project(edge) - camera.project(centre)) < 0) out = -1 * out;
        const auto add_label = [&](const std::string& text, const Point& point, Spot distance, double size) {
            const Point place = camera.project(point);
            const Spot anchor{place.x + distance.x * out.x, place.y + distance.y * out.y};
            const Text label{text, anchor, 0.5 - 0.5 * out.x, size, 52};
            const auto hides = [&](const Text& earlier) { return collide(earlier, label); };
            if (figure.frame.contains(anchor) && std::none_of(figure.texts.begin(), figure.texts.end(), hides))
                figure.texts.push_back(label);
        };
        const std::vector<Tick> ticks = spatial_ticks(stage, camera, axis);
        for (const Tick& tick : ticks) add_label(tick.label, with(edge, axis, tick.value), {8, 13}, 11);
        if (!ticks.empty() && !(axis == 2 && stage.value_axis)) add_label(axis_names[axis], edge, {46, 36}, 13);
    }
}

bool are_many_and_evenly_spaced(const std::vector<double>& values) {
    const double step = values[1] - values[0];
    const auto uneven = [&](double a, double b) { return std::abs(b - a - step) > 1e-6 * step; };
    return values.size() > 11 && std::adjacent_find(values.begin(), values.end(), uneven) == values.end();
}

void add_colour_bar(const Bar& bar, const Rectangle& place, Figure& figure) {
    const ColourScale& scale = *bar.scale;
    const std::vector<double>& edges = scale.edges();
    const double band_height = place.height / scale.band_count();
    // Each band reaches the top, and the next covers the rest of it: abutting ones would show seams.
    for (int band = 0; band < scale.band_count(); ++band)
        figure.patches.push_back(
            {{place.left, place.top, place.width, place.height - band * band_height}, scale.band_colour(band)});
    add_outline(figure, place);
    const auto add_tick = [&](double fraction, const std::string& label) {
        const double y = place.bottom() - fraction * place.height;
        add_rule(figure, {place.right() + 0.5, y}, {place.right() + 0.5 + tick_length, y});
        figure.texts.push_back({label, {place.right() + 8, y}, 0, 12, column_width - 44});
    };
    if (scale.is_even() || are_many_and_evenly_spaced(edges)) {
        const Range range{edges.front(), edges.back()};
        for (const Tick& tick : round_ticks(range, std::clamp(place.height / 30, 5.0, 11.0)))
            add_tick(range.is_point() ? 0.5 : (tick.value - range.lower) / range.width(), tick.label);
    } else {
        const auto stride = static_cast<int>(std::ceil(18 / band_height));
        for (int edge = 0; edge <= scale.band_count(); edge += stride)
            add_tick(1.0 * edge / scale.band_count(), number_label(edges[edge], 4));
    }
    if (!bar.title.empty())
        figure.texts.push_back({bar.title, {place.left - 2, place.top - 16}, 0, 11, column_width - 20});
}

void add_legend(const std::vector<LegendEntry>& entries, Spot place, Figure& figure) {
    for (const LegendEntry& entry : entries) {
        const double thickness = entry.is_area ? 11 : 3;
        figure.patches.push_back({{place.x, place.y - thickness / 2, 16, thickness}, entry.colour});
        figure.texts.push_back({entry.name, {place.x + 22, place.y}, 0, 12, column_width - 40});
        place.y += legend_line;
    }
}

} // namespace

Margins margins_for(const Stage& stage) {
    const bool flat_axes = stage.scene.axes && !stage.view.perspective;
    const std::vector<Bar> bars = colour_bars(stage);
    const auto columns = static_cast<double>(bars.size() + (legend_entries(stage).empty() ? 0 : 1));
    const auto lines = static_cast<double>(caption_lines(stage.scene.caption).size());
    const bool titled = std::any_of(bars.begin(), bars.end(), [](const Bar& bar) { return !bar.title.empty(); });
    return {flat_axes ? 60.0 : 8.0, (titled ? 28 : 16) + caption_line * lines,
            std::max(columns * column_width, flat_axes ? 24.0 : 8.0), flat_axes ? 32.0 : 14.0};
}

double side_height(const Stage& stage) {
    return std::max(colour_bars(stage).empty() ? 0.0 : 120.0,
                    legend_line * static_cast<double>(legend_entries(stage).size()));
}

void paint_walls(const Stage& stage, const Camera& camera, Canvas& canvas) {
    if (!stage.scene.axes || !stage.view.perspective) return;
    const Point far = far_corner(stage, camera);
    for (int axis = 0; axis < 3; ++axis) {
        const auto across_walls = [&](double value, const Pen& pen) {
            const Point start = with(far, axis, value);
            for (const int turn : {1, 2}) canvas.line(start, opposite(stage, start, (axis + turn) % 3), pen);
        };
        for (const Tick& tick : spatial_ticks(stage, camera, axis)) across_walls(tick.value, {0xd4d7dc, 0.7});
        for (const double end : {stage.box.lower[axis], stage.box.upper[axis]}) across_walls(end, {0xa0a5ad, 0.7});
    }
}

void annotate(const Stage& stage, const Camera& camera, Figure& figure) {
    const Rectangle& frame = figure.frame;
    if (stage.scene.axes && stage.view.perspective) add_spatial_axes(stage, camera, figure);
    if (stage.scene.axes && !stage.view.perspective) add_flat_axes(camera, figure);

    const double height = std::round(std::max(side_height(stage), (stage.view.perspective ? 0.7 : 1) * frame.height));
    Rectangle column{frame.right() + 18, std::round(frame.centre().y - height / 2), 16, height};
    for (const Bar& bar : colour_bars(stage)) {
        add_colour_bar(bar, column, figure);
        column.left += column_width;
    }
    add_legend(legend_entries(stage), {column.left, column.top + legend_line / 2}, figure);

    const std::vector<std::string> lines = caption_lines(stage.scene.caption);
    double y = std::min(frame.top, column.top) - margins_for(stage).top + 18;
    for (const std::string& line : lines) {
        // Centred on the frame if it fits there, and on the page otherwise.
        const double centred_room = 2 * std::min(frame.centre().x, figure.width - frame.centre().x) - 12;
        const bool fits = 8.5 * static_cast<double>(line.size()) < centred_room;
        figure.texts.push_back(
            {line, {fits ? frame.centre().x : figure.width / 2, y}, 0.5, 14, fits ? centred_room : figure.width - 12});
        y += caption_line;
    }
}

} // namespace ritz::plot
