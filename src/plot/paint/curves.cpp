#include "plot/paint/curves.hpp"

#include "plot/paint/arrows.hpp"
#include "plot/paint/raster.hpp"

#include <numbers>
#include <set>

namespace ritz::plot {
namespace {

/// A line with more points than this has markers only now and then.
constexpr std::size_t most_marked_points = 60;
constexpr double between_sparse_markers = 26;

Point drawn_point(const Stage& stage, Point point) {
    if (stage.value_axis && stage.value_axis->axis == 2) point.z = stage.value_axis->floor;
    return point;
}

Rectangle with_margin(const Rectangle& frame) {
    constexpr double margin = 8;
    return {frame.left - margin, frame.top - margin, frame.width + 2 * margin, frame.height + 2 * margin};
}

/// Only the part in the frame is cut into dashes, which bounds their number at any zoom.
void paint_dashes(const Point& from, const Point& to, const Pen& pen, Dasher& dasher, const Camera& camera,
                  Canvas& canvas) {
    Point start = camera.project(from);
    Point end = camera.project(to);
    // The clipping then tells how far along the segment its ends are.
    start.z = 0;
    end.z = 1;
    if (!clip_segment(start, end, with_margin(camera.frame()))) return;
    const auto at = [&](double share) { return from + (start.z + share * (end.z - start.z)) * (to - from); };
    dasher.advance(std::hypot(end.x - start.x, end.y - start.y),
                   [&](double first, double last) { canvas.line(at(first), at(last), pen); });
}

void paint_curve(const Stage& stage, std::size_t number, const Camera& camera, Canvas& canvas) {
    const Curve& curve = stage.scene.curves[number];
    const Pen pen{stage.curve_colour(number), curve_width};
    const auto at = [&](std::size_t i) { return drawn_point(stage, curve.points[i]); };
    const std::size_t count = curve.points.size();
    Dasher dasher(curve.style);
    for (std::size_t i = 1; i < count && !curve.is_scatter && curve.style != LineStyle::none; ++i) {
        if (!curve.values.empty())
            paint_coloured_segment(stage, {at(i - 1), curve.values[i - 1]}, {at(i), curve.values[i]}, 2.2, canvas);
        else if (curve.style == LineStyle::solid)
            canvas.line(at(i - 1), at(i), pen);
        else
            paint_dashes(at(i - 1), at(i), pen, dasher, camera, canvas);
    }
    // A point between two gaps has no segment to show it.
    const auto is_gap = [&](std::size_t i) { return i >= count || !is_drawable(at(i).x + at(i).y + at(i).z); };
    for (std::size_t i = 0; i < count && curve.marker == Marker::none; ++i)
        if (curve.is_border || curve.is_scatter || ((i == 0 || is_gap(i - 1)) && is_gap(i + 1)))
            canvas.line(at(i), at(i), {pen.colour, count > 1000 ? 2.4 : 4.5});
    if (curve.is_border && count > 1) {
        const Point before = at(count / 2 - 1);
        paint_arrow_head(before, 0.4 * before + 0.6 * at(count / 2), 11, pen, camera, canvas);
    }
}

/// `turn` is the share of a full turn from straight up to the first corner.
std::vector<Spot> regular_polygon(Spot centre, int sides, double radius, double turn) {
    std::vector<Spot> corners;
    for (int i = 0; i < sides; ++i) {
        const double angle = 2 * std::numbers::pi * (turn + 1.0 * i / sides);
        corners.push_back({centre.x + radius * std::sin(angle), centre.y - radius * std::cos(angle)});
    }
    return corners;
}

std::vector<Spot> four_arms(Spot centre, double turn) {
    constexpr double reach = 5;
    constexpr double half_width = 0.9;
    const double spread = std::asin(half_width / reach) / (2 * std::numbers::pi);
    const std::array<std::vector<Spot>, 3> corners{
        regular_polygon(centre, 4, reach, turn - spread), regular_polygon(centre, 4, reach, turn + spread),
        regular_polygon(centre, 4, half_width * std::numbers::sqrt2, turn + 0.125)};
    std::vector<Spot> outline;
    for (int arm = 0; arm < 4; ++arm)
        for (const std::vector<Spot>& kind : corners) outline.push_back(kind[arm]);
    return outline;
}

} // namespace

Dasher::Dasher(LineStyle style) {
    // The round ends of a stroke lengthen each dash by its width.
    if (style == LineStyle::dashed) pattern_ = {6, 5.5};
    if (style == LineStyle::dotted) pattern_ = {0.6, 3.9};
    if (style == LineStyle::dashdot) pattern_ = {8, 4.5, 0.6, 4.5};
}

void Dasher::advance(double length, const std::function<void(double, double)>& draw) {
    if (pattern_.empty()) return draw(0, 1);
    for (double done = 0; done < length;) {
        const double left_in_part = pattern_[part_] - used_;
        const bool ends_part = done + left_in_part <= length;
        const double next = ends_part ? done + left_in_part : length;
        if (part_ % 2 == 0) draw(done / length, next / length);
        used_ = ends_part ? 0 : used_ + (next - done);
        if (ends_part) part_ = (part_ + 1) % pattern_.size();
        done = next;
    }
}

void paint_coloured_segment(const Stage& stage, const Vertex& from, const Vertex& to, double width, Canvas& canvas) {
    const ColourScale& scale = stage.scalar_scale;
    if (scale.empty() || !is_drawable(from.value) || !is_drawable(to.value)) return;
    const int parts = 1 + std::abs(scale.band(to.value) - scale.band(from.value));
    for (int part = 0; part < parts; ++part) {
        const Vertex start = between(from, to, 1.0 * part / parts);
        const Vertex end = between(from, to, (part + 1.0) / parts);
        canvas.line(start.position, end.position, {stage.line_colour(scale, (start.value + end.value) / 2), width});
    }
}

void paint_curves(const Stage& stage, const Camera& camera, Canvas& canvas) {
    for (std::size_t number = 0; number < stage.scene.curves.size(); ++number)
        paint_curve(stage, number, camera, canvas);
    for (const SlopeTriangle& slope : stage.scene.slopes) {
        const std::array<Point, 3> corners{slope.from, slope.to, slope.right_angle()};
        for (int i = 0; i < 3; ++i) canvas.line(corners[i], corners[(i + 1) % 3], {ink, 0.9});
    }
}

std::vector<Spot> marker_outline(Marker marker, Spot centre) {
    switch (marker) {
    case Marker::circle: return regular_polygon(centre, 24, 3.9, 0);
    case Marker::square: return regular_polygon(centre, 4, 5, 0.125);
    case Marker::triangle: return regular_polygon(centre, 3, 5.4, 0);
    case Marker::diamond: return regular_polygon(centre, 4, 5, 0);
    case Marker::wedge: return regular_polygon(centre, 3, 5.4, 0.5);
    case Marker::plus: return four_arms(centre, 0);
    case Marker::cross: return four_arms(centre, 0.125);
    case Marker::none: break;
    }
    return {};
}

std::vector<Area> curve_markers(const Stage& stage, const Camera& camera) {
    std::vector<Area> areas;
    for (std::size_t number = 0; number < stage.scene.curves.size(); ++number) {
        const Curve& curve = stage.scene.curves[number];
        if (curve.marker == Marker::none) continue;
        const bool is_sparse = curve.style != LineStyle::none && curve.points.size() > most_marked_points;
        Area& area = areas.emplace_back(Area{stage.curve_colour(number)});
        // A marker that falls on another adds nothing to a cloud of them.
        std::set<std::pair<long, long>> taken;
        Point last;
        for (const Point& point : curve.points) {
            const Point place = camera.project(drawn_point(stage, point));
            if (!with_margin(camera.frame()).contains({place.x, place.y})) continue;
            if (is_sparse && std::hypot(place.x - last.x, place.y - last.y) < between_sparse_markers) continue;
            if (!taken.emplace(std::lround(place.x), std::lround(place.y)).second) continue;
            area.outlines.push_back(marker_outline(curve.marker, {place.x, place.y}));
            last = place;
        }
    }
    return areas;
}

} // namespace ritz::plot
