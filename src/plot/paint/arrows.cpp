#include "plot/paint/arrows.hpp"

#include <map>

namespace ritz::plot {
namespace {

/// Between neighbouring arrows, on the page. Those that fill a volume are seen through each other.
constexpr double surface_spacing = 22;
constexpr double volume_spacing = 38;

struct Arrow {
    Point position;
    Point vector;
    /// From the node of the grid that the arrow stands for.
    double distance = 0;
};

/// At most one arrow for each node of a grid.
using Arrows = std::map<std::array<double, 3>, Arrow>;

struct Grid {
    Point origin;
    double spacing;

    Point coordinates(const Point& point) const { return (1 / spacing) * (point - origin); }
};

/// In the plane, the field is interpolated at the nodes themselves, up to `reach` of them from the origin.
void sample_triangle(const std::array<Arrow, 3>& corners, const Grid& grid, Spot reach, Arrows& arrows) {
    const Point a = grid.coordinates(corners[0].position);
    const Point b = grid.coordinates(corners[1].position);
    const Point c = grid.coordinates(corners[2].position);
    const double area = cross(b - a, c - a).z;
    const double last_x = std::min(std::max({a.x, b.x, c.x}), reach.x);
    const double last_y = std::min(std::max({a.y, b.y, c.y}), reach.y);
    for (double y = std::ceil(std::max(std::min({a.y, b.y, c.y}), -reach.y)); y <= last_y; ++y) {
        for (double x = std::ceil(std::max(std::min({a.x, b.x, c.x}), -reach.x)); x <= last_x; ++x) {
            const Point node{x, y, a.z};
            const double at_b = cross(node - a, c - a).z / area;
            const double at_c = cross(b - a, node - a).z / area;
            const double at_a = 1 - at_b - at_c;
            if (!(std::min({at_a, at_b, at_c}) > -1e-9)) continue;
            arrows[{x, y, 0}] = {grid.origin + grid.spacing * node,
                                 at_a * corners[0].vector + at_b * corners[1].vector + at_c * corners[2].vector};
        }
    }
}

/// In space, each node takes the sample nearest to it.
void offer_sample(Arrow arrow, const Grid& grid, Arrows& arrows) {
    const Point place = grid.coordinates(arrow.position);
    const Point node{std::round(place.x), std::round(place.y), std::round(place.z)};
    arrow.distance = length(place - node);
    if (!std::isfinite(arrow.distance)) return;
    const auto [held, is_new] = arrows.try_emplace({node.x, node.y, node.z}, arrow);
    if (!is_new && arrow.distance < held->second.distance) held->second = arrow;
}

/// Over a filled volume only what lies on the cut can be seen, so the arrows are put there.
std::optional<Point> place_in_space(const Stage& stage, const Mesh& mesh, const Point& point, double spacing) {
    if (!stage.cut) return point;
    const double height = stage.cut->distance(point);
    if (!stage.view.fill || stage.scalars.empty() || mesh.dimension() < 3)
        return height > 0 ? std::nullopt : std::optional(point);
    if (std::abs(height) > spacing / 2) return std::nullopt;
    return point + (0.15 * spacing - height) * stage.cut->normal;
}

Arrows choose_arrows(const Stage& stage, const ShownField& field, const Camera& camera, double spacing) {
    const Mesh& mesh = field.mesh();
    const BoundingBox bounds = mesh.bounding_box();
    const bool planar = mesh.dimension() == 2 && bounds.lower.z == bounds.upper.z;
    const Grid grid{camera.point_at(camera.frame().centre()), spacing};
    const Spot reach{200, 200};
    Arrows arrows;
    Pieces pieces = stage.pieces(field);
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
        const std::span<const Vertex> nodes = pieces.nodes(cell);
        const auto sample = [&](std::size_t i) {
            return Arrow{nodes[i].position, field.vector(cell * nodes.size() + i)};
        };
        if (planar) {
            for (const Lattice::Simplex& simplex : pieces.lattice().simplices)
                sample_triangle({sample(simplex[0]), sample(simplex[1]), sample(simplex[2])}, grid, reach, arrows);
            continue;
        }
        for (std::size_t i = 0; i < nodes.size(); ++i)
            if (const std::optional<Point> place = place_in_space(stage, mesh, nodes[i].position, spacing))
                offer_sample({*place, sample(i).vector}, grid, arrows);
    }
    std::erase_if(arrows, [](const auto& entry) { return !is_drawable(magnitude(entry.second.vector)); });
    return arrows;
}

void paint_arrow(const Point& middle, const Point& span, double head_size, const Pen& pen, const Camera& camera,
                 Canvas& canvas) {
    const Point tail = middle - 0.5 * span;
    const Point tip = middle + 0.5 * span;
    const Point on_page = camera.project(tip) - camera.project(tail);
    canvas.line(tail, tip, pen);
    paint_arrow_head(tail, tip, head_size * std::min(0.4 * std::hypot(on_page.x, on_page.y), 6.5), pen, camera, canvas);
}

} // namespace

void paint_arrow_head(const Point& tail, const Point& tip, double size, const Pen& pen, const Camera& camera,
                      Canvas& canvas) {
    const Point step = camera.project(tail) - camera.project(tip);
    const double on_page = std::hypot(step.x, step.y);
    if (!(on_page > 0)) return;
    const Spot back{size * step.x / on_page, size * step.y / on_page};
    // The head follows the shaft in depth, so that a surface along the arrow does not hide it.
    const Point base = tip + std::min(size / on_page, 20.0) * (tail - tip);
    const Point side = camera.displacement(-0.36 * back.y, 0.36 * back.x);
    canvas.line(base + side, tip, pen);
    canvas.line(tip, base - side, pen);
}

void paint_arrows(const Stage& stage, const Camera& camera, Canvas& canvas) {
    const bool over_fill = stage.view.fill && !stage.scalars.empty();
    const double size = std::clamp(stage.view.arrow_size, least_arrow_size, most_arrow_size);
    const double unit = length(camera.displacement(1, 0));
    std::vector<std::pair<Arrows, double>> layers;
    double longest = 0;
    for (const ShownField& field : stage.vectors) {
        const bool fills_volume = field.mesh().dimension() == 3 && !(stage.cut && over_fill);
        const double spacing = unit * std::sqrt(size) * (fills_volume ? volume_spacing : surface_spacing);
        layers.emplace_back(choose_arrows(stage, field, camera, spacing), spacing);
        for (const auto& [node, arrow] : layers.back().first) longest = std::max(longest, magnitude(arrow.vector));
    }
    for (const auto& [arrows, spacing] : layers) {
        for (const auto& [node, arrow] : arrows) {
            const double strength = magnitude(arrow.vector);
            if (strength <= 1e-6 * longest) continue;
            // Weak arrows keep enough length to show their direction.
            const double span = 1.3 * std::sqrt(size) * spacing * (0.18 + 0.82 * strength / longest);
            const auto paint = [&, &shown = arrow](const Pen& pen) {
                paint_arrow(shown.position, (span / strength) * shown.vector, stage.scene.arrow_head_size, pen, camera,
                            canvas);
            };
            const bool plain = stage.arrow_scale.empty();
            if (over_fill) paint({plain ? 0x303030 : white, 2.1});
            paint({over_fill && plain ? white : stage.line_colour(stage.arrow_scale, strength), over_fill ? 1.1 : 1.2});
        }
    }
}

} // namespace ritz::plot
