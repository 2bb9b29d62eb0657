#include "legacy/size_field.hpp"

#include "mesh/core/editing.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/search/box_tree.hpp"

#include <numbers>
#include <random>

namespace ritz::legacy {
namespace {

/// The area of an equilateral triangle of side 1.
constexpr double unit_triangle = std::numbers::sqrt3 / 4;
/// In sizes: a new point that is nearer than this to another is dropped.
constexpr double clearance = std::numbers::sqrt2 / 2;
/// Far more than it takes.
constexpr int most_generations = 20;

/// The subdivision is made on rounded points, so a few of its triangles may be flat on the true ones.
MeshData proper_triangles(const std::vector<Point>& points, const Subdivision& faces) {
    MeshData mesh{2, 2, points, std::vector<int>(points.size()), faces.triangles, faces.face_of_triangle};
    select_cells(mesh, numbers_where(mesh.regions.size(),
                                     [&](Index cell) { return straight_cell(mesh, cell).signed_measure() > 0; }));
    return mesh;
}

bool are_alike(double size, double other) {
    return std::abs(size - other) <= 1e-6 * size;
}

/// The distance between two points in units of the size, which varies linearly from one to the other.
double sizes_between(const SizedPoints& known, Index a, Index b) {
    const double first = known.sizes[a];
    const double last = known.sizes[b];
    const double mean_size = are_alike(first, last) ? first : (last - first) / std::log(last / first);
    return length(known.points[b] - known.points[a]) / mean_size;
}

/// Adds the points that cut an edge into parts of about `spacing` sizes.
void cut_edge(SizedPoints& known, Index a, Index b, double spacing) {
    const auto parts = std::lround(sizes_between(known, a, b) / spacing);
    const double first = known.sizes[a];
    const double last = known.sizes[b];
    for (long part = 1; part < parts; ++part) {
        const double fraction = double(part) / double(parts);
        const double size = first * std::pow(last / first, fraction);
        const double along = are_alike(first, last) ? fraction : (size - first) / (last - first);
        known.points.push_back(known.points[a] + along * (known.points[b] - known.points[a]));
        known.sizes.push_back(size);
    }
}

/// The first `fixed` points, and those of the others that stand clear of all that were kept before them. They are
/// tried in a scattered order, so that no part of the outline has the first say.
SizedPoints thinned(const SizedPoints& all, Index fixed, double spacing) {
    const auto count = static_cast<Index>(all.points.size());
    const auto box_of = [&](Index point) { return BoundingBox{all.points[point], all.points[point]}; };
    const BoxTree tree(count, box_of);
    std::vector<Index> order = all_numbers(count);
    std::shuffle(order.begin() + fixed, order.end(), std::minstd_rand(count));
    std::vector<char> is_kept(count);
    SizedPoints kept;
    for (const Index point : order) {
        bool crowded = false;
        if (point >= fixed)
            tree.search(widened(box_of(point), clearance * spacing * all.sizes[point]), [&](Index other) {
                return crowded = is_kept[other] != 0 && sizes_between(all, point, other) < clearance * spacing;
            });
        if (crowded) continue;
        is_kept[point] = 1;
        kept.points.push_back(all.points[point]);
        kept.sizes.push_back(all.sizes[point]);
    }
    return kept;
}

SpreadSizes triangulated(SizedPoints known, std::span<const Edge> edges, std::span<const InnerSides> sides,
                         std::span<const double> radii = {}) {
    Subdivision faces = subdivide_plane(known.points, edges, radii);
    std::vector<char> in_domain(faces.face_count);
    for (std::size_t edge = 0; edge < edges.size(); ++edge)
        for (const int side : {0, 1})
            if (sides[edge][side]) in_domain[faces.sides[edge][side]] = 1;
    return {std::move(known), std::move(faces), std::move(in_domain)};
}

} // namespace

SizeField::SizeField(const SizedPoints& known, const Subdivision& faces)
    : background_(proper_triangles(known.points, faces)), sizes_(known.sizes), face_count_(faces.face_count) {}

double SizeField::operator()(const Point& point) const {
    const CellPoint place = background_.locate(point, hint_);
    hint_ = place.cell;
    double size = 0;
    for (int corner = 0; corner < 3; ++corner)
        size += std::max(barycentric(place.reference)[corner], 0.0) * sizes_[background_.cell(place.cell)[corner]];
    return size;
}

std::vector<double> SizeField::cells_in_faces() const {
    std::vector<double> counts(face_count_);
    for (Index cell = 0; cell < background_.cell_count(); ++cell) {
        double size = 0;
        for (const Index vertex : background_.cell(cell)) size += sizes_[vertex] / 3;
        counts[background_.region(cell)] += background_.cell_measure(cell) / (unit_triangle * size * size);
    }
    return counts;
}

SpreadSizes spread_sizes(const SizedPoints& outline, std::span<const Edge> edges, std::span<const InnerSides> sides,
                         double spacing) {
    std::vector<Edge> constraints;
    for (const auto [from, to] : edges) constraints.push_back({std::min(from, to), std::max(from, to)});
    std::sort(constraints.begin(), constraints.end());

    // The middle of a square is as near to one side as to another. The finer sides get it.
    constexpr double slight = 0.05;
    const double coarsest = *std::max_element(outline.sizes.begin(), outline.sizes.end());
    std::vector<double> radii;
    for (const double size : outline.sizes) radii.push_back(slight * (coarsest - size));

    SpreadSizes spread = triangulated(outline, edges, sides, radii);
    Index first_new = 0;
    for (int generation = 0; generation < most_generations; ++generation) {
        SizedPoints all = spread.known;
        const auto old = static_cast<Index>(all.points.size());
        const std::vector<Index>& corners = spread.faces.triangles;
        for (std::size_t slot = 0; slot < corners.size(); ++slot) {
            const Edge ends{corners[slot], corners[slot % 3 == 2 ? slot - 2 : slot + 1]};
            if (ends[0] < ends[1] && ends[1] >= first_new &&
                spread.in_domain[spread.faces.face_of_triangle[slot / 3]] != 0 &&
                !std::binary_search(constraints.begin(), constraints.end(), ends))
                cut_edge(all, ends[0], ends[1], spacing);
        }
        all = thinned(all, old, spacing);
        if (std::ssize(all.points) == old) break;
        spread = triangulated(std::move(all), edges, sides);
        first_new = old;
    }
    return spread;
}

} // namespace ritz::legacy
