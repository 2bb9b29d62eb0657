#include "mesh/generate/outline.hpp"

#include "base/error.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/core/number_lists.hpp"
#include "mesh/core/wording.hpp"
#include "mesh/search/box_tree.hpp"
#include "mesh/transform/merging.hpp"

#include <map>

namespace ritz {
namespace {

/// Points this near are the same, relative to the outline's size.
constexpr double resolution = 1e-8;
/// A loose end joins a point that is within this fraction of the edges there, as in FreeFEM.
constexpr double largest_gap = 1.0 / 20;

std::vector<const SampledBorder*> last_term_first(std::span<const SampledBorder> borders) {
    std::vector<const SampledBorder*> ordered;
    for (std::size_t end = borders.size(); end > 0;) {
        std::size_t first = end - 1;
        while (first > 0 && borders[first].piece > borders[first - 1].piece) --first;
        for (std::size_t border = first; border < end; ++border) ordered.push_back(&borders[border]);
        end = first;
    }
    return ordered;
}

void append_border(Outline& outline, int number, int space_dimension) {
    const SampledBorder& border = *outline.borders[number];
    for (int step = 0; step < std::ssize(border.points); ++step) {
        Point point = border.points[step];
        if (space_dimension == 2) point.z = 0;
        if (!std::isfinite(dot(point, point)))
            throw Error(fmt::format("point {} of border `{}` is {}, which is not a finite position", step, border.name,
                                    describe_point(point, space_dimension)),
                        {}, ErrorKind::mesher);
        const auto vertex = static_cast<Index>(outline.points.size());
        outline.points.push_back(point);
        outline.point_labels.push_back(border.labels[step]);
        if (step > 0) outline.edges.push_back({{vertex - 1, vertex}, border.labels[step], number, step - 1});
    }
}

/// Replaces each point by `kept[point]`, which is no later than it, and drops the edges that shrink to nothing.
void merge_points(Outline& outline, const std::vector<Index>& kept) {
    std::vector<Index> numbers(kept.size());
    Index count = 0;
    for (Index point = 0; point < std::ssize(kept); ++point) {
        numbers[point] = kept[point] == point ? count : numbers[kept[point]];
        if (kept[point] != point) continue;
        outline.points[count] = outline.points[point];
        outline.point_labels[count++] = outline.point_labels[point];
    }
    outline.points.resize(count);
    outline.point_labels.resize(count);
    for (OutlineEdge& edge : outline.edges) edge.ends = {numbers[edge.ends[0]], numbers[edge.ends[1]]};
    std::erase_if(outline.edges, [](const OutlineEdge& edge) { return edge.ends[0] == edge.ends[1]; });
}

std::vector<Index> close_gaps(const Outline& outline) {
    const std::vector<Point>& points = outline.points;
    const auto count = static_cast<Index>(points.size());
    std::vector<double> shortest(count, std::numeric_limits<double>::infinity());
    for (const OutlineEdge& edge : outline.edges)
        for (const Index end : edge.ends)
            shortest[end] = std::min(shortest[end], length(points[edge.ends[0]] - points[edge.ends[1]]));

    const std::vector<int> degrees = point_degrees(outline);
    const BoxTree tree(count, [&](Index point) { return BoundingBox{points[point], points[point]}; });
    std::vector<Index> kept = all_numbers(count);
    for (Index end = 0; end < count; ++end) {
        if (degrees[end] != 1) continue;
        tree.search(widened({points[end], points[end]}, largest_gap * shortest[end]), [&](Index other) {
            if (length(points[other] - points[end]) <= largest_gap * std::min(shortest[end], shortest[other]))
                kept[std::max(end, other)] = std::min({kept[std::max(end, other)], end, other});
            return false;
        });
    }
    return kept;
}

double outline_tolerance(const Outline& outline) {
    // The ends of a closed border differ by rounding, even if they are all the points that there are.
    constexpr double rounding = 1e-14;
    return std::max(resolution * extent(outline.points), rounding * length(outline.points.front()));
}

[[noreturn]] void refuse_point(const SampledBorder& border, int space_dimension) {
    const std::string place = describe_point(border.points.front(), space_dimension);
    if (border.points.size() == 2)
        throw Error(fmt::format("border `{}` has a single segment, which starts and ends at {}", border.name, place),
                    "a closed border needs at least 3 segments", ErrorKind::mesher);
    throw Error(fmt::format("border `{}` has no length: all its points are at {}", border.name, place),
                "set x and y from the parameter in its body, and remember that `1/4` is 0 where `1./4` is 0.25",
                ErrorKind::mesher);
}

/// A border of no length is harmless where others meet it, as when a parameter of the shape is zero.
void check_lengths(const Outline& outline) {
    const std::vector<int> degrees = point_degrees(outline);
    for (std::size_t point = 0; point < degrees.size(); ++point) {
        if (degrees[point] > 0) continue;
        const auto distance = [&](const SampledBorder* border) {
            return std::hypot(border->points[0].x - outline.points[point].x,
                              border->points[0].y - outline.points[point].y);
        };
        refuse_point(**std::min_element(outline.borders.begin(), outline.borders.end(),
                                        [&](auto* a, auto* b) { return distance(a) < distance(b); }),
                     2);
    }
}

bool is_closed_by_two_segments(const Outline& outline, const SampledBorder& border) {
    const std::vector<Point>& points = border.points;
    return points.size() == 3 && length(points[2] - points[0]) <= outline_tolerance(outline) &&
           length(points[1] - points[0]) > outline_tolerance(outline);
}

std::string describe_two_segments(const SampledBorder& border) {
    return fmt::format("border `{}` is closed and has 2 segments, which enclose nothing", border.name);
}

void check_breadth(const Outline& outline) {
    const Point& origin = outline.points.front();
    const Point& farthest = *std::max_element(outline.points.begin(), outline.points.end(), [&](auto& a, auto& b) {
        return length(a - origin) < length(b - origin);
    });
    const double least_area = outline_tolerance(outline) * length(farthest - origin);
    for (const Point& point : outline.points)
        if (std::abs(cross(farthest - origin, point - origin).z) > least_area) return;
    if (is_closed_by_two_segments(outline, *outline.borders[0]))
        throw Error(describe_two_segments(*outline.borders[0]), "a closed border needs at least 3 segments",
                    ErrorKind::mesher);
    throw Error(fmt::format("the borders enclose nothing: all their points lie on the line from {} to {}",
                            describe_point(origin, 2), describe_point(farthest, 2)),
                "set both x and y in each border's body, and give all the borders, joined by `+`", ErrorKind::mesher);
}

/// "itself", or the second border by name.
std::string name_beside(const Outline& outline, const OutlineEdge& edge, const OutlineEdge& other) {
    const std::string& name = outline.borders[other.border]->name;
    if (edge.border == other.border) return "itself";
    return fmt::format("{} `{}`", name == outline.borders[edge.border]->name ? "another use of" : "border", name);
}

[[noreturn]] void refuse_contact(const Outline& outline, const OutlineEdge& edge, const OutlineEdge& other,
                                 std::string_view verb, const Point& place, const std::string& help) {
    throw Error(fmt::format("border `{}` {} {} at {}", outline.borders[edge.border]->name, verb,
                            name_beside(outline, edge, other), describe_point(place, 2)),
                help, ErrorKind::mesher);
}

/// An end of `edge` lies inside `other`.
[[noreturn]] void refuse_touch(const Outline& outline, const OutlineEdge& edge, const OutlineEdge& other,
                               const Point& place) {
    const Point along = Simplex(outline.points, edge.ends.data(), 1).axes[0];
    const Point other_along = Simplex(outline.points, other.ends.data(), 1).axes[0];
    if (length(cross(along, other_along)) <= 1e-6 * length(along) * length(other_along))
        refuse_contact(outline, edge, other, "overlaps", place, "give each part of the boundary once");
    refuse_contact(outline, edge, other, "touches an edge of", place,
                   "borders may meet only at points that both have: split the one that is touched into two there");
}

[[noreturn]] void refuse_crossing(const Outline& outline, const OutlineEdge& edge, const OutlineEdge& other,
                                  const Point& place) {
    refuse_contact(outline, edge, other, "crosses", place,
                   edge.border == other.border
                       ? "look at the range of its parameter: once round a circle is `t=0, 2*pi`"
                       : "borders may meet only at points that both have: split them there, or give them more points "
                         "if only their straight edges meet");
}

void check_pair(const Outline& outline, const OutlineEdge& edge, const OutlineEdge& other, double tolerance) {
    const Simplex line(outline.points, other.ends.data(), 1);
    std::array<double, 2> heights{};
    for (int end = 0; end < 2; ++end) {
        if (edge.ends[end] == other.ends[0] || edge.ends[end] == other.ends[1]) continue;
        const Point& point = outline.points[edge.ends[end]];
        if (length(line.position(line.nearest(point)) - point) <= tolerance) refuse_touch(outline, edge, other, point);
        heights[end] = cross(line.axes[0], point - line.origin).z;
    }
    if (!(std::min(heights[0], heights[1]) < 0 && std::max(heights[0], heights[1]) > 0)) return;
    const Point place = Simplex(outline.points, edge.ends.data(), 1).position({heights[0] / (heights[0] - heights[1])});
    const double along = line.coordinates(place).x;
    if (along > 0 && along < 1) refuse_crossing(outline, edge, other, place);
}

} // namespace

Outline join_borders(std::span<const SampledBorder> borders, int space_dimension) {
    if (borders.empty()) throw Error("there is no border: the array of counts is empty", {}, ErrorKind::mesher);
    Outline outline{last_term_first(borders)};
    for (int border = 0; border < std::ssize(borders); ++border) append_border(outline, border, space_dimension);
    merge_points(outline, first_coincident(outline.points, outline_tolerance(outline)));
    merge_points(outline, close_gaps(outline));
    if (outline.edges.empty()) refuse_point(borders.front(), space_dimension);
    return outline;
}

void check_plane_outline(const Outline& outline) {
    check_lengths(outline);
    check_breadth(outline);
    const double tolerance = outline_tolerance(outline) / 2;
    const auto box_of = [&](Index edge) {
        const auto [from, to] = outline.edges[edge].ends;
        return widened(merged({outline.points[from], outline.points[from]}, outline.points[to]), tolerance);
    };
    const BoxTree tree(static_cast<Index>(outline.edges.size()), box_of);
    for (Index edge = 0; edge < std::ssize(outline.edges); ++edge)
        tree.search(box_of(edge), [&](Index other) {
            check_pair(outline, outline.edges[edge], outline.edges[other], tolerance);
            return false;
        });
}

void warn_of_repeated_edges(const Outline& outline, const WarningSink& warn) {
    std::map<std::array<Index, 3>, const OutlineEdge*> seen;
    for (const OutlineEdge& edge : outline.edges) {
        const auto [low, high] = std::minmax(edge.ends[0], edge.ends[1]);
        const auto [earlier, is_new] = seen.emplace(std::array{low, high, edge.label}, &edge);
        if (is_new) continue;
        if (const SampledBorder& border = *outline.borders[edge.border]; is_closed_by_two_segments(outline, border))
            return warn(describe_two_segments(border) +
                        ": it is a line inside the domain, and counts twice in integrals");
        return warn(
            fmt::format("border `{}` runs over {} from {}, so integrals over the label {} count that part twice",
                        outline.borders[edge.border]->name, name_beside(outline, edge, *earlier->second),
                        describe_point(outline.points[edge.ends[0]], 2), edge.label));
    }
}

std::vector<Edge> edges_of(const Outline& outline) {
    std::vector<Edge> edges;
    for (const OutlineEdge& edge : outline.edges) edges.push_back(edge.ends);
    return edges;
}

std::vector<int> point_degrees(const Outline& outline) {
    std::vector<int> degrees(outline.points.size());
    for (const OutlineEdge& edge : outline.edges)
        for (const Index end : edge.ends) ++degrees[end];
    return degrees;
}

} // namespace ritz
