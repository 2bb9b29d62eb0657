#include "mesh/generate/size_field.hpp"

#include "mesh/core/wording.hpp"

#include <algorithm>
#include <numbers>
#include <random>

namespace ritz {
namespace {

using Walls = Triangulation::Walls;

/// The area of an equilateral triangle of side 1.
constexpr double unit_triangle = std::numbers::sqrt3 / 4;
/// In sizes: a new point that is nearer than this to another is dropped.
constexpr double clearance = std::numbers::sqrt2 / 2;
/// Beside a very fine border the long edges lie close together, and a sample of their points serves as well as all.
constexpr std::size_t most_candidates = 8000;
/// Far more than it takes.
constexpr int most_generations = 20;

/// (a - b) / log(a / b). Like exponential(), it keeps to operations that every machine rounds alike.
double logarithmic_mean(double a, double b) {
    double factor = 1;
    while (a > 4 * b || b > 4 * a) {
        a = std::sqrt(a), b = std::sqrt(b);
        factor *= (a + b) / 2;
    }
    return factor * (a + b + 4 * std::sqrt(a * b)) / 6;
}

double exponential(double exponent) {
    constexpr int squarings = 6;
    const double small = exponent / (1 << squarings);
    double power = 1 + small * (1 + small / 2 * (1 + small / 3));
    for (int step = 0; step < squarings; ++step) power *= power;
    return power;
}

struct Candidate {
    GridPoint point;
    double size;
    /// A point from which it is quickly reached.
    Index near;
};

/// The points that cut an edge into parts of about `spacing` sizes, as the size varies linearly along it.
void cut_edge(const SizedTriangulation& field, const Edge& edge, double spacing, std::vector<Candidate>& candidates) {
    const GridPoint& start = field.mesh.point(edge[0]);
    const Point along = field.mesh.point(edge[1]) - start;
    const double first = field.sizes[edge[0]];
    const double last = field.sizes[edge[1]];
    const double mean = logarithmic_mean(first, last);
    const auto parts = std::lround(length(along) / (mean * spacing));
    if (parts < 2) return;
    const double growth = exponential((last - first) / (mean * double(parts)));
    double whole = 0;
    for (long part = 0; part < parts; ++part) whole = whole * growth + 1;
    double covered = 0;
    for (long part = 1; part < parts; ++part) {
        covered = covered * growth + 1;
        const double fraction = covered / whole;
        candidates.push_back(
            {shifted(start, fraction * along), first + fraction * (last - first), edge[fraction < 0.5 ? 0 : 1]});
    }
}

/// Those on the inner edges of `mesh` that have an end numbered `first_new` or above.
std::vector<Candidate> cut_edges(const SizedTriangulation& field, const Triangulation& mesh, const PlaneDomain& domain,
                                 Index first_new, double spacing) {
    std::vector<Candidate> candidates;
    for (Index half = 0; half < mesh.half_count(); ++half)
        if (const Edge edge{mesh.from(half), mesh.to(half)};
            edge[0] < edge[1] && edge[1] >= first_new && !mesh.is_fixed(half) && domain.is_meshed(mesh.face(half)))
            cut_edge(field, edge, spacing, candidates);
    // Scattered, so that no part of the outline has the first say. std::shuffle differs between libraries.
    std::minstd_rand random;
    for (std::size_t left = candidates.size(); left > 1; --left)
        std::swap(candidates[left - 1], candidates[random() % left]);
    candidates.resize(std::min(candidates.size(), most_candidates));
    return candidates;
}

void add_if_clear(SizedTriangulation& field, const PlaneDomain& domain, const Candidate& candidate, double spacing) {
    Triangulation& mesh = field.mesh;
    const auto starts_near = [&](Index half) {
        const Point gap = mesh.point(mesh.from(half)) - candidate.point;
        const double least = clearance * spacing * logarithmic_mean(field.sizes[mesh.from(half)], candidate.size);
        return squared_length(gap) < least * least;
    };
    const Index holder = mesh.locate(candidate.point, mesh.leaving(candidate.near), Walls::pass);
    if (!domain.is_meshed(mesh.face(holder)) || starts_near(holder) || starts_near(holder + 1) ||
        starts_near(holder + 2))
        return;
    const std::span<const Index> rim = mesh.open_cavity(candidate.point, holder);
    if (!rim.empty() && std::none_of(rim.begin(), rim.end(), starts_near)) field.add(candidate.point, candidate.size);
}

/// The middle of a square is as near to one side as to another. In this triangulation the finer sides get it.
Triangulation favouring_fine_sides(const SizedTriangulation& field, const PlaneDomain& domain) {
    constexpr double slight = 0.05;
    const std::span<const double> sizes = std::span(field.sizes).first(domain.outline().points.size());
    const double coarsest = *std::max_element(sizes.begin(), sizes.end());
    std::vector<Point> centres;
    std::vector<double> radii;
    for (Index point = 0; point < std::ssize(sizes); ++point) {
        centres.push_back(field.mesh.point(point) - GridPoint{});
        radii.push_back(slight * (coarsest - sizes[point]));
    }
    Triangulation weighted = field.mesh;
    weighted.weigh(centres, radii);
    return weighted;
}

/// Opens the cavity of a required point, or says why it has no place.
void open_required(Triangulation& mesh, const PlaneDomain& domain, const Point& given, Index holder) {
    // In steps of the grid: rounding could put a point that is nearer than this on either side.
    constexpr double margin = 2;
    const GridPoint point = mesh.grid().nearest(given);
    const auto refuse = [&](std::string_view cause) {
        throw Error(fmt::format("the point {} of `points=` {}", describe_point(given, 2), cause), {},
                    ErrorKind::mesher);
    };
    const auto check = [&](Index half) {
        const GridPoint& start = mesh.point(mesh.from(half));
        const GridPoint& end = mesh.point(mesh.to(half));
        if (length(start - point) <= margin) refuse("coincides with another point");
        if (mesh.is_fixed(half) && dot(start - point, end - point) < 0 &&
            double(turn(start, end, point)) <= margin * length(end - start))
            refuse("lies on a border");
    };
    for (const Index half : {holder, holder + 1, holder + 2}) check(half);
    if (!domain.is_meshed(mesh.face(holder))) refuse("is outside the domain");
    for (const Index half : mesh.open_cavity(point, holder)) check(half);
}

} // namespace

double SizedTriangulation::size_at(const GridPoint& point, Index& hint) const {
    hint = mesh.locate(point, hint, Walls::pass);
    double sum = 0;
    double whole = 0;
    for (const Index half : {hint, hint + 1, hint + 2}) {
        const auto weight = double(turn(mesh.point(mesh.from(half)), mesh.point(mesh.to(half)), point));
        sum += weight * sizes[mesh.apex(half)];
        whole += weight;
    }
    return sum / whole;
}

Index SizedTriangulation::add(const GridPoint& point, double size) {
    sizes.push_back(size);
    return mesh.fill_cavity(point);
}

SizedTriangulation size_outline(const PlaneDomain& domain, std::span<const RequiredPoint> required) {
    SizedTriangulation field{domain.triangulation(), std::vector<double>(domain.triangulation().point_count())};
    const std::vector<int> degrees = point_degrees(domain.outline());
    for (const OutlineEdge& edge : domain.outline().edges)
        for (const Index end : edge.ends)
            field.sizes[end] += length(field.mesh.point(edge.ends[1]) - field.mesh.point(edge.ends[0])) / degrees[end];
    std::fill(field.sizes.end() - 4, field.sizes.end(), *std::max_element(field.sizes.begin(), field.sizes.end()));
    if (required.empty()) return field;

    const SizedTriangulation from_borders = field;
    const Grid& grid = field.mesh.grid();
    Index hint = 0;
    for (const auto& [given, size] : required) {
        const GridPoint point = grid.nearest(given);
        const Index last = field.mesh.leaving(field.mesh.point_count() - 1);
        open_required(field.mesh, domain, given, field.mesh.locate(point, last, Walls::pass));
        // No size is finer than what the outline's own points may have.
        constexpr double finest = 8;
        field.add(point, size > 0 && std::isfinite(size)
                             ? std::clamp<double>(std::round(size / grid.step()), finest, Grid::side)
                             : from_borders.size_at(point, hint));
    }
    return field;
}

double count_cells(const SizedTriangulation& field, const PlaneDomain& domain) {
    const Triangulation& mesh = field.mesh;
    double cells = 0;
    for (Index half = 0; half < mesh.half_count(); half += 3) {
        if (!domain.is_meshed(mesh.face(half))) continue;
        const Index a = mesh.from(half), b = mesh.to(half), c = mesh.apex(half);
        const double squared_size =
            (field.sizes[a] * field.sizes[b] + field.sizes[b] * field.sizes[c] + field.sizes[c] * field.sizes[a]) / 3;
        cells += double(turn(mesh.point(a), mesh.point(b), mesh.point(c))) / (2 * unit_triangle * squared_size);
    }
    return cells;
}

void spread_sizes(SizedTriangulation& field, const PlaneDomain& domain, double spacing) {
    std::vector<Candidate> candidates = cut_edges(field, favouring_fine_sides(field, domain), domain, 0, spacing);
    for (int generation = 0; generation < most_generations && !candidates.empty(); ++generation) {
        const Index first_new = field.mesh.point_count();
        for (const Candidate& candidate : candidates) add_if_clear(field, domain, candidate, spacing);
        candidates = cut_edges(field, field.mesh, domain, first_new, spacing);
    }
}

} // namespace ritz
