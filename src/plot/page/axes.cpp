#include "plot/page/axes.hpp"

namespace ritz::plot {
namespace {

constexpr double label_line = 20;
constexpr std::array<const char*, 3> axis_names{"x", "y", "z"};

bool has_flat_axes(const Stage& stage) {
    return stage.scene.axes && !stage.view.perspective;
}

std::vector<Tick> ticks_on(const Axis& axis, Range range, double intervals) {
    return axis.is_logarithmic ? logarithmic_ticks(range, intervals) : round_ticks(range, intervals);
}

/// Fewer ticks where their labels are long.
std::vector<Tick> horizontal_ticks(const Axis& axis, Range range, double width) {
    constexpr double usual = 44;
    return ticks_on(axis, range, width / std::max(usual, widest_label(ticks_on(axis, range, width / usual)) + 16));
}

/// For the numbers of the y axis.
double number_room(const Stage& stage) {
    const double widest =
        widest_label(ticks_on(stage.scene.axis_settings[1], {stage.box.lower.y, stage.box.upper.y}, 8));
    // In steps, so that the frame stays put through most animations.
    constexpr double step = 14;
    return std::max(3 * step, step * std::ceil(widest / step));
}

void add_flat_axes(const Stage& stage, const Camera& camera, Figure& figure) {
    const Rectangle& frame = figure.frame;
    const auto& [across, up, unused] = stage.scene.axis_settings;
    const Point lower = camera.point_at({frame.left, frame.bottom()});
    const Point upper = camera.point_at({frame.right(), frame.top});
    Stroke grid{{0xdfe1e5, 0.7}};
    figure.add_outline(frame);
    const auto reach = [](const Tick& tick) { return 0.5 + (tick.label.empty() ? 0.55 : 1) * tick_length; };

    for (const Tick& tick : horizontal_ticks(across, {lower.x, upper.x}, frame.width)) {
        const double x = camera.project({tick.value, lower.y, 0}).x;
        figure.add_rule({x, frame.bottom() + 0.5}, {x, frame.bottom() + reach(tick)});
        if (tick.label.empty()) continue;
        figure.texts.push_back({typeset_number(tick.label), {x, frame.bottom() + 16}, 0.5});
        grid.ends.insert(grid.ends.end(), {{x, frame.top}, {x, frame.bottom()}});
    }
    const double between_ticks = up.is_logarithmic ? 26 : std::clamp(frame.height / 6, 22.0, 44.0);
    const std::vector<Tick> ticks = ticks_on(up, {lower.y, upper.y}, frame.height / between_ticks);
    const double room = up.label.empty() ? frame.left - 10 : frame.left - 10 - label_line;
    for (const Tick& tick : ticks) {
        const double y = camera.project({lower.x, tick.value, 0}).y;
        figure.add_rule({frame.left - 0.5, y}, {frame.left - reach(tick), y});
        if (tick.label.empty()) continue;
        figure.texts.push_back({typeset_number(tick.label), {frame.left - 8, y}, 1, number_size, room});
        grid.ends.insert(grid.ends.end(), {{frame.left, y}, {frame.right(), y}});
    }
    if (across.is_logarithmic || up.is_logarithmic) figure.grid.push_back(std::move(grid));

    const Spot centre = frame.centre();
    if (!across.label.empty())
        figure.texts.push_back({typeset(across.label),
                                {centre.x, frame.bottom() + 16 + label_line},
                                0.5,
                                label_size,
                                2 * std::min(centre.x, figure.width - centre.x)});
    if (!up.label.empty())
        figure.texts.push_back({typeset(up.label),
                                {std::max(frame.left - 8 - widest_label(ticks) - 0.75 * label_line, 10.0), centre.y},
                                0.5,
                                label_size,
                                2 * std::min(centre.y, figure.height - centre.y),
                                stands_upright(typeset(up.label))});
}

void label_slopes(const Stage& stage, const Camera& camera, Figure& figure) {
    for (const SlopeTriangle& slope : stage.scene.slopes) {
        const bool rises = slope.order > 0;
        const Point corner = camera.project(slope.right_angle());
        const Point top = camera.project(rises ? slope.to : slope.from);
        const Point toe = camera.project(rises ? slope.from : slope.to);
        for (const Text& text : {Text{verbatim(number_label(slope.order, 3)),
                                      {corner.x + (rises ? 5 : -5), (corner.y + top.y) / 2},
                                      rises ? 0.0 : 1.0},
                                 Text{verbatim("1"), {(corner.x + toe.x) / 2, corner.y + 9}, 0.5}})
            if (figure.frame.contains(text.anchor)) figure.texts.push_back(text);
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
    const auto ticks_for = [&](double intervals) {
        return ticks_on(stage.scene.axis_settings[axis], {stage.box.lower[axis], stage.box.upper[axis]}, intervals);
    };
    std::vector<Tick> ticks = ticks_for(std::min(room, 6.5));
    // One of two may be lost at a corner, and one alone gives no scale.
    if (ticks.size() < 3 && room > 2) ticks = ticks_for(5);
    std::erase_if(ticks, [](const Tick& tick) { return tick.label.empty(); });
    return ticks;
}

/// By a guess at their widths, as the ticks of two axes do at the corner that they share.
bool collide(const Text& a, const Text& b) {
    const auto width = [](const Text& text) { return std::min(width_of(text.phrase, text.size), text.room); };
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
        const auto add_label = [&](const Phrase& text, const Point& point, Spot distance) {
            const Point place = camera.project(point);
            const Spot anchor{place.x + distance.x * out.x, place.y + distance.y * out.y};
            const Text label{text, anchor, 0.5 - 0.5 * out.x, number_size, 52};
            const auto hides = [&](const Text& earlier) { return collide(earlier, label); };
            if (figure.frame.contains(anchor) && std::none_of(figure.texts.begin(), figure.texts.end(), hides))
                figure.texts.push_back(label);
        };
        const std::vector<Tick> ticks = spatial_ticks(stage, camera, axis);
        for (const Tick& tick : ticks) add_label(typeset_number(tick.label), with(edge, axis, tick.value), {8, 13});
        std::string name = stage.scene.axis_settings[axis].label;
        if (name.empty() && !ticks.empty() && !(axis == 2 && stage.value_axis)) name = axis_names[axis];
        const Phrase phrase = typeset(name);
        // A long name stands upright beside the z axis.
        const bool is_upright = axis == 2 && stands_upright(phrase);
        const Point middle = camera.project(edge);
        const double away = std::min(widest_label(ticks) + 20, 54.0);
        const Spot anchor{middle.x + away * out.x, middle.y + 34 * out.y};
        if (figure.frame.contains(anchor))
            figure.texts.push_back({phrase, anchor, is_upright ? 0.5 : 0.5 - 0.5 * out.x, label_size, 200, is_upright});
    }
}

} // namespace

double widest_label(const std::vector<Tick>& ticks) {
    double widest = 0;
    for (const Tick& tick : ticks) widest = std::max(widest, width_of(typeset_number(tick.label), number_size));
    return widest;
}

double room_left_of_frame(const Stage& stage) {
    if (!has_flat_axes(stage)) return 8;
    return 12 + number_room(stage) + (stage.scene.axis_settings[1].label.empty() ? 0 : label_line);
}

double room_below_frame(const Stage& stage) {
    if (!has_flat_axes(stage)) return 14;
    return 30 + (stage.scene.axis_settings[0].label.empty() ? 0 : label_line);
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

void add_axes(const Stage& stage, const Camera& camera, Figure& figure) {
    if (has_flat_axes(stage))
        add_flat_axes(stage, camera, figure);
    else if (stage.scene.axes)
        add_spatial_axes(stage, camera, figure);
    label_slopes(stage, camera, figure);
}

} // namespace ritz::plot
