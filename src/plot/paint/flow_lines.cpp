#include "plot/paint/flow_lines.hpp"

#include "plot/paint/arrows.hpp"

#include <numbers>

namespace ritz::plot {
namespace {

// On the page.
constexpr double between_heads = 300;
constexpr double shortest_with_head = 40;
constexpr double head_size = 6;
constexpr double tube_radius = 1.5;
constexpr int tube_sides = 8;

/// The vertices at which arrowheads point, evenly along the line. Those of neighbouring lines are staggered.
std::vector<std::size_t> head_places(const Streamline& line, std::size_t number, double unit) {
    std::vector<double> arcs{0};
    for (std::size_t i = 1; i < line.size(); ++i)
        arcs.push_back(arcs.back() + length(line[i].position - line[i - 1].position) / unit);
    if (arcs.back() < shortest_with_head) return {};
    const double count = std::clamp(std::round(arcs.back() / between_heads), 1.0, static_cast<double>(line.size()));
    const double shift = 0.3 + 0.4 * std::fmod(static_cast<double>(number) * std::numbers::phi, 1.0);
    std::vector<std::size_t> places;
    for (double head = shift; head < count; ++head)
        places.push_back(std::ranges::lower_bound(arcs, arcs.back() * head / count) - arcs.begin());
    return places;
}

using Ring = std::array<Vertex, tube_sides>;

/// Around `centre`, across `along`. `side` is carried from ring to ring, so that the tube does not twist.
Ring ring_at(const Vertex& centre, const Point& along, double radius, Point& side) {
    const Point axis = (1 / length(along)) * along;
    side = side - dot(side, axis) * axis;
    if (length(side) < 0.1) side = cross(axis, std::abs(axis.z) < 0.7 ? Point{0, 0, 1} : Point{1, 0, 0});
    side = (1 / length(side)) * side;
    Ring ring;
    for (int i = 0; i < tube_sides; ++i) {
        const double angle = 2 * std::numbers::pi * i / tube_sides;
        ring[i] = {centre.position + radius * (std::cos(angle) * side + std::sin(angle) * cross(axis, side)),
                   centre.value};
    }
    return ring;
}

void join_rings(const Ring& first, const Ring& second, const Paint& paint, Canvas& canvas) {
    for (int i = 0; i < tube_sides; ++i) {
        const int next = (i + 1) % tube_sides;
        fill_polygon(canvas, {{first[i], first[next], second[next], second[i]}, 4}, paint);
    }
}

void paint_tube(const Stage& stage, std::size_t number, double unit, Canvas& canvas) {
    const Streamline& line = stage.streamlines[number];
    const bool is_plain = stage.arrow_scale.empty() || stage.view.black_and_white;
    const Paint paint{0x8a929c, is_plain ? nullptr : &stage.arrow_scale};
    const auto along = [&](std::size_t i) {
        return line[std::min(i + 1, line.size() - 1)].position - line[i > 0 ? i - 1 : 0].position;
    };
    Point side;
    Ring previous = ring_at(line[0], along(0), 0, side);
    for (std::size_t i = 0; i < line.size(); ++i) {
        const Ring ring = ring_at(line[i], along(i), tube_radius * unit, side);
        join_rings(previous, ring, paint, canvas);
        previous = ring;
    }
    const double size = 1.6 * head_size * stage.scene.arrow_head_size * unit;
    for (const std::size_t i : head_places(line, number, unit)) {
        const Vertex tip{line[i].position + (size / length(along(i))) * along(i), line[i].value};
        const Ring base = ring_at(line[i], along(i), 0.4 * size, side);
        for (const Vertex& apex : {line[i], tip}) join_rings(base, ring_at(apex, along(i), 0, side), paint, canvas);
    }
}

/// In one pen, or if there is none, in the colours of its speed.
void paint_line(const Stage& stage, std::size_t number, std::optional<Pen> pen, const Camera& camera, Canvas& canvas) {
    const Streamline& line = stage.streamlines[number];
    const auto at = [&](std::size_t i) {
        Point point = line[i].position;
        if (stage.value_axis) point[stage.value_axis->axis] = stage.value_axis->floor;
        return point;
    };
    const auto pen_at = [&](std::size_t i) {
        return pen.value_or(Pen{stage.line_colour(stage.arrow_scale, (line[i - 1].value + line[i].value) / 2), 1.2});
    };
    for (std::size_t i = 1; i < line.size(); ++i) canvas.line(at(i - 1), at(i), pen_at(i));
    for (const std::size_t i : head_places(line, number, length(camera.displacement(1, 0))))
        paint_arrow_head(at(i - 1), at(i), head_size * stage.scene.arrow_head_size, pen_at(i), camera, canvas);
}

} // namespace

void paint_streamlines(const Stage& stage, const Camera& camera, Canvas& canvas) {
    const auto fills_volume = [](const ShownField& field) { return field.mesh().dimension() == 3; };
    const bool as_tubes = std::ranges::any_of(stage.vectors, fills_volume);
    std::vector<std::optional<Pen>> passes{std::nullopt};
    if (!as_tubes && !stage.scalars.empty()) {
        const std::vector<Pen> pens = stage.overlay_pens();
        passes.assign(pens.begin(), pens.end());
        if (!stage.arrow_scale.empty()) passes = {Pen{white, 2.1}, std::nullopt};
    }
    for (const std::optional<Pen>& pen : passes)
        for (std::size_t number = 0; number < stage.streamlines.size(); ++number)
            as_tubes ? paint_tube(stage, number, length(camera.displacement(1, 0)), canvas)
                     : paint_line(stage, number, pen, camera, canvas);
}

} // namespace ritz::plot
