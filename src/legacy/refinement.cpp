#include "legacy/refinement.hpp"

#include "base/error.hpp"
#include "legacy/size_field.hpp"
#include "mesh/core/editing.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/search/box_tree.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

namespace ritz::legacy {
namespace {

/// An edge is halved if it is longer than this many sizes: the halves are then nearer to the size than the whole.
constexpr double longest_edge = 1.41;
/// The cosine of the sharpest bend that a coarser outline may cut across.
constexpr double straightness = 0.94;
constexpr int smoothing_sweeps = 2;
/// In sizes: an edge of Gmsh's that is longer is halved.
constexpr double overlong_edge = 1.6;
constexpr int repair_passes = 4;
constexpr double poor_quality = 0.6;

/// A filling, and the size of the cells of the finest one at each of its vertices.
struct Level {
    MeshData mesh;
    std::vector<double> sizes;
};

/// The cavity without every other point, where its outline is nearly straight and that leaves edges of about
/// `scale` sizes. `kept` receives the numbers that its points have in `cavity`.
Cavity coarser(const Cavity& cavity, std::span<const double> sizes, double scale, std::vector<Index>& kept) {
    Cavity coarse = cavity;
    std::vector<int> degrees(cavity.points.size());
    for (const std::vector<Index>* edges : {&cavity.boundary, &cavity.embedded})
        for (const Index point : *edges) ++degrees[point];
    std::vector<char> dropped(cavity.points.size());
    for (std::vector<Index>* edges : {&coarse.boundary, &coarse.embedded}) {
        // The edges of a border follow each other in the list, forwards or backwards.
        std::vector<Index> joined;
        for (std::size_t first = 0; first < edges->size(); first += 2) {
            const Index* edge = edges->data() + first;
            joined.insert(joined.end(), edge, edge + 2);
            if (first + 2 == edges->size() || (edge[1] != edge[2]) == (edge[0] != edge[3])) continue;
            const int shared = edge[1] == edge[2] ? 1 : 0;
            const Index middle = edge[shared];
            const Point before = cavity.points[edge[1]] - cavity.points[edge[0]];
            const Point after = cavity.points[edge[3]] - cavity.points[edge[2]];
            if (degrees[middle] != 2 || dot(before, after) < straightness * length(before) * length(after) ||
                length(before + after) > longest_edge * scale * sizes[middle])
                continue;
            joined[joined.size() - 2 + shared] = edge[2 + shared];
            dropped[middle] = 1;
            first += 2;
        }
        *edges = std::move(joined);
    }
    kept = numbers_where(dropped.size(), [&](Index point) { return dropped[point] == 0; });
    std::vector<Index> numbers(dropped.size());
    coarse.points.clear();
    for (const Index point : kept) {
        numbers[point] = static_cast<Index>(coarse.points.size());
        coarse.points.push_back(cavity.points[point]);
    }
    for (std::vector<Index>* edges : {&coarse.boundary, &coarse.embedded})
        for (Index& point : *edges) point = numbers[point];
    return coarse;
}

std::vector<Edge> edges_of(const Cavity& cavity) {
    std::vector<Edge> edges;
    for (const std::vector<Index>* list : {&cavity.boundary, &cavity.embedded})
        for (std::size_t first = 0; first < list->size(); first += 2)
            edges.push_back({(*list)[first], (*list)[first + 1]});
    return edges;
}

/// The constrained Delaunay triangles of the points inside the cavity. Its own points come first.
std::vector<Index> triangles_inside(const Cavity& cavity, const std::vector<Point>& points) {
    const std::vector<Edge> edges = edges_of(cavity);
    const Subdivision faces = subdivide_plane(points, edges);
    const Index inside = faces.sides[0][0];
    for (std::size_t edge = 0; edge < edges.size(); ++edge)
        if (inside == no_index || faces.sides[edge][0] != inside) fail("the outline does not bound one face");
    std::vector<Index> triangles;
    triangles.reserve(faces.triangles.size());
    for (std::size_t corner = 0; corner < faces.triangles.size(); ++corner)
        if (faces.face_of_triangle[corner / 3] == inside) triangles.push_back(faces.triangles[corner]);
    return triangles;
}

/// Moves each free vertex to the mean of the centres of its triangles, weighted by their areas in units of the size.
/// The moves of a triangle's vertices are taken back if they would spoil it.
void smooth(Level& level, std::size_t fixed) {
    MeshData& mesh = level.mesh;
    std::vector<Point> sums(mesh.vertices.size());
    std::vector<double> weights(mesh.vertices.size());
    std::vector<double> areas(mesh.regions.size());
    const auto corners = [&](Index cell) { return std::span(mesh.cells).subspan(3 * std::size_t(cell), 3); };
    for (Index cell = 0; cell < std::ssize(areas); ++cell) {
        areas[cell] = straight_cell(mesh, cell).signed_measure();
        double size = 0;
        for (const Index vertex : corners(cell)) size += level.sizes[vertex];
        const double weight = areas[cell] / (size * size);
        const Point centre = cell_centre(mesh, cell);
        for (const Index vertex : corners(cell)) {
            sums[vertex] = sums[vertex] + weight * (centre - mesh.vertices[vertex]);
            weights[vertex] += weight;
        }
    }
    const std::vector<Point> before = mesh.vertices;
    for (std::size_t vertex = fixed; vertex < before.size(); ++vertex)
        if (weights[vertex] > 0) mesh.vertices[vertex] = before[vertex] + 1 / weights[vertex] * sums[vertex];
    for (bool spoilt = true; spoilt;) {
        spoilt = false;
        for (Index cell = 0; cell < std::ssize(areas); ++cell) {
            if (straight_cell(mesh, cell).signed_measure() > areas[cell] / 2) continue;
            for (const Index vertex : corners(cell))
                spoilt |= std::exchange(mesh.vertices[vertex], before[vertex]) != before[vertex];
        }
    }
}

/// 1 for an equilateral triangle, and negative for a reversed one.
double quality(const MeshData& mesh, Index cell) {
    const Simplex triangle = straight_cell(mesh, cell);
    const Point& a = triangle.axes[0];
    const Point& b = triangle.axes[1];
    return 2 * std::numbers::sqrt3 * triangle.signed_measure() / (dot(a, a) + dot(b, b) - dot(a, b));
}

/// Moves a vertex by a compass search to where the worst of its triangles is best.
void optimise_vertex(MeshData& mesh, Index vertex, std::span<const Index> cells) {
    const auto worst = [&] {
        double least = 1;
        for (const Index cell : cells) least = std::min(least, quality(mesh, cell));
        return least;
    };
    double area = 0;
    for (const Index cell : cells) area += straight_cell(mesh, cell).signed_measure();
    Point& position = mesh.vertices[vertex];
    double best = worst();
    double step = std::sqrt(area) / 4;
    for (int round = 0; round < 12; ++round) {
        const Point start = position;
        Point found = start;
        for (const Point& direction :
             {Point{1, 0}, Point{0.5, 0.87}, Point{-0.5, 0.87}, Point{-1, 0}, Point{-0.5, -0.87}, Point{0.5, -0.87}}) {
            position = start + step * direction;
            if (const double reached = worst(); reached > best) best = reached, found = position;
        }
        position = found;
        if (found == start) step /= 2;
    }
}

/// Optimises the free vertices of the poor triangles.
void polish(MeshData& mesh, Index fixed) {
    std::vector<char> is_poor(mesh.vertices.size());
    for (Index cell = 0; cell < std::ssize(mesh.regions); ++cell)
        if (quality(mesh, cell) < poor_quality)
            for (const Index vertex : std::span(mesh.cells).subspan(3 * std::size_t(cell), 3))
                is_poor[vertex] = vertex >= fixed;
    std::map<Index, std::vector<Index>> around;
    for (Index slot = 0; slot < std::ssize(mesh.cells); ++slot)
        if (is_poor[mesh.cells[slot]] != 0) around[mesh.cells[slot]].push_back(slot / 3);
    for (int sweep = 0; sweep < smoothing_sweeps; ++sweep)
        for (const auto& [vertex, cells] : around) optimise_vertex(mesh, vertex, cells);
}

/// The inner vertices of a filling of `outline`, and the middles of its inner edges that are over `limit` sizes long.
SizedPoints inner_points(const Level& level, const Cavity& outline, double limit) {
    const MeshData& mesh = level.mesh;
    const auto fixed = std::ssize(outline.points);
    SizedPoints inner{{mesh.vertices.begin() + fixed, mesh.vertices.end()},
                      {level.sizes.begin() + fixed, level.sizes.end()}};
    std::vector<Edge> constraints = edges_of(outline);
    for (Edge& edge : constraints) std::sort(edge.begin(), edge.end());
    std::sort(constraints.begin(), constraints.end());
    for (Index slot = 0; slot < std::ssize(mesh.cells); ++slot) {
        const Edge ends{mesh.cells[slot], mesh.cells[slot % 3 == 2 ? slot - 2 : slot + 1]};
        if (ends[0] > ends[1] || (ends[1] < fixed && std::binary_search(constraints.begin(), constraints.end(), ends)))
            continue;
        const Simplex edge(mesh.vertices, ends.data(), 1);
        const double size = (level.sizes[ends[0]] + level.sizes[ends[1]]) / 2;
        if (edge.measure() <= limit * size) continue;
        inner.points.push_back(edge.position({0.5}));
        inner.sizes.push_back(size);
    }
    return inner;
}

/// `sizes` are those at the cavity's own points.
Level triangulate(const Cavity& cavity, const std::vector<double>& sizes, const SizedPoints& inner) {
    Level level{{2, 2, cavity.points}, sizes};
    for (const Index point : spatial_order(inner.points)) {
        level.mesh.vertices.push_back(inner.points[point]);
        level.sizes.push_back(inner.sizes[point]);
    }
    level.mesh.cells = triangles_inside(cavity, level.mesh.vertices);
    level.mesh.regions.resize(level.mesh.cells.size() / 3);
    for (int sweep = 0; sweep < smoothing_sweeps; ++sweep) smooth(level, cavity.points.size());
    polish(level.mesh, static_cast<Index>(cavity.points.size()));
    return level;
}

Level coarsest_level(const Cavity& cavity, const std::vector<double>& sizes, double scale, CavityFiller fill) {
    // Gmsh is given no outline that crosses itself.
    triangles_inside(cavity, cavity.points);
    Cavity scaled = cavity;
    scaled.max_size = [&](const Point& point) { return scale * cavity.max_size(point); };
    Level level{fill(scaled), sizes};
    for (const Point& point : std::span(level.mesh.vertices).subspan(cavity.points.size()))
        level.sizes.push_back(cavity.max_size(point));
    // Where short and long edges of the outline meet, Gmsh's front stops early and leaves slivers.
    for (int pass = 0; pass < repair_passes; ++pass) {
        const SizedPoints inner = inner_points(level, cavity, overlong_edge * scale);
        if (cavity.points.size() + inner.points.size() == level.sizes.size()) break;
        level = triangulate(cavity, sizes, inner);
    }
    return level;
}

/// With cells of `scale` times the cavity's sizes, which `sizes` holds at its points.
Level fill_level(const Cavity& cavity, const std::vector<double>& sizes, double scale, int levels, CavityFiller fill) {
    if (levels == 0) return coarsest_level(cavity, sizes, scale, fill);
    std::vector<Index> kept;
    const Cavity outline = coarser(cavity, sizes, 2 * scale, kept);
    std::vector<double> kept_sizes;
    for (const Index point : kept) kept_sizes.push_back(sizes[point]);
    const SizedPoints inner =
        inner_points(fill_level(outline, kept_sizes, 2 * scale, levels - 1, fill), outline, longest_edge * scale);
    return triangulate(cavity, sizes, inner);
}

} // namespace

double least_quality(const MeshData& mesh) {
    double least = 1;
    for (Index cell = 0; cell < std::ssize(mesh.regions); ++cell) least = std::min(least, quality(mesh, cell));
    return least;
}

MeshData fill_by_refinement(const Cavity& cavity, int levels, CavityFiller fill_coarsest) {
    std::vector<double> sizes;
    for (const Point& point : cavity.points) sizes.push_back(cavity.max_size(point));
    return fill_level(cavity, sizes, 1, levels, fill_coarsest).mesh;
}

} // namespace ritz::legacy
