#include "plot/scene/graph.hpp"

#include "plot/scene/interpolant.hpp"

namespace ritz::plot {
namespace {

constexpr int steps_along_line = 1000;

/// None unless exactly one coordinate changes.
std::optional<int> parallel_axis(const Point& step) {
    for (int axis = 0; axis < 3; ++axis)
        if (step[(axis + 1) % 3] == 0 && step[(axis + 2) % 3] == 0) return axis;
    return std::nullopt;
}

/// Returns whether the line meets the field's mesh.
bool add_cuts(const SampledField& field, const Point& from, const Point& to, ComplexPart part,
              std::vector<Curve>& curves) {
    if (field.mesh->cell_count() == 0) return false;
    const std::size_t first = curves.size();
    for (std::size_t i = 0; i < field.real.size(); ++i)
        curves.push_back({.name = i < field.names.size() ? field.names[i] : "", .rank = field.rank});
    const std::optional<int> axis = parallel_axis(to - from);
    Interpolant interpolant(field);
    bool meets = false;
    for (int step = 0; step <= steps_along_line; ++step) {
        const Point point = from + (1.0 * step / steps_along_line) * (to - from);
        const Stencil stencil = interpolant.at(point);
        const bool is_inside = length(stencil.position - point) <= 1e-6 * field.mesh->cell_diameter(stencil.cell);
        meets |= is_inside;
        for (std::size_t i = 0; i < field.real.size(); ++i) {
            double value = stencil.of(field.real[i]);
            if (!field.imaginary.empty()) value = complex_part(value, stencil.of(field.imaginary[i]), part);
            curves[first + i].points.push_back(
                {axis ? point[*axis] : length(point - from), is_inside ? value : std::nan("")});
        }
    }
    return meets;
}

/// Its points that can be drawn, from left to right. Empty unless they have some width.
std::vector<Point> drawn_points(const Curve& curve) {
    std::vector<Point> points = curve.points;
    std::erase_if(points, [](const Point& point) { return !is_drawable(point.x) || !is_drawable(point.y); });
    std::ranges::sort(points, {}, &Point::x);
    if (!points.empty() && points.front().x == points.back().x) points.clear();
    return points;
}

double mean_slope(const std::vector<Point>& points) {
    return (points.back().y - points.front().y) / (points.back().x - points.front().x);
}

/// Near the curve's lower end, where an error is closest to its limiting order, and `gap` below it.
SlopeTriangle triangle_under(const std::vector<Point>& points, double order, double gap) {
    const double width = points.back().x - points.front().x;
    const double left = points.front().x + (order > 0 ? 0.08 : 0.72) * width;
    const double right = left + 0.2 * width;
    // The highest line of this slope that the curve does not cross between the two.
    Range heights;
    for (std::size_t i = 1; i < points.size(); ++i) {
        const Point& a = points[i - 1];
        const Point& b = points[i];
        if (b.x < left || a.x > right || a.x == b.x) continue;
        for (const double x : {std::max(a.x, left), std::min(b.x, right)})
            heights.include(a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x) - order * (x - left));
    }
    return {{left, heights.lower - gap}, {right, heights.lower - gap + order * (right - left)}, order};
}

} // namespace

bool cut_along(Scene& scene, const Point& from, const Point& to, ComplexPart part) {
    std::vector<Curve> curves;
    bool meets = false;
    for (auto* fields : {&scene.scalars, &scene.vectors, &scene.contours}) {
        for (const SampledField& field : *fields) meets |= add_cuts(field, from, to, part, curves);
        fields->clear();
    }
    scene.meshes.clear();
    scene.curves.insert(scene.curves.begin(), curves.begin(), curves.end());
    std::ranges::stable_sort(scene.curves, {}, &Curve::rank);
    const std::optional<int> axis = parallel_axis(to - from);
    scene.axis_settings[0].label = axis ? std::string(1, "xyz"[*axis]) : "distance along the line";
    return meets;
}

bool take_logarithm(Scene& scene, int axis) {
    scene.axis_settings[axis].is_logarithmic = true;
    bool are_positive = true;
    for (Curve& curve : scene.curves)
        for (Point& point : curve.points) {
            are_positive &= !(point[axis] <= 0);
            point[axis] = point[axis] > 0 ? std::log10(point[axis]) : std::nan("");
        }
    return are_positive;
}

bool add_slopes(Scene& scene, std::span<const double> orders) {
    std::vector<std::vector<Point>> curves;
    for (const Curve& curve : scene.curves)
        if (std::vector<Point> points = drawn_points(curve); !points.empty()) curves.push_back(std::move(points));
    if (curves.empty()) return orders.empty();
    const BoundingBox box = content_box(scene);
    const double gap = 0.035 * (box.upper.y - box.lower.y);
    // A second triangle under one curve goes below the first.
    std::vector<double> depths(curves.size(), gap);
    for (std::size_t i = 0; i < orders.size(); ++i) {
        const auto misfit = [&](const std::vector<Point>& points) { return std::abs(mean_slope(points) - orders[i]); };
        const std::size_t chosen = orders.size() == curves.size()
                                       ? i
                                       : std::size_t(std::ranges::min_element(curves, {}, misfit) - curves.begin());
        const SlopeTriangle& added =
            scene.slopes.emplace_back(triangle_under(curves[chosen], orders[i], depths[chosen]));
        depths[chosen] += std::abs(added.to.y - added.from.y) + 2 * gap;
    }
    return true;
}

} // namespace ritz::plot
