#include "mesh/adapt/level_set.hpp"

#include "base/error.hpp"
#include "mesh/core/geometry.hpp"
#include "mesh/core/number_lists.hpp"
#include "mesh/core/topology.hpp"
#include "mesh/core/wording.hpp"

#include <algorithm>
#include <map>
#include <queue>
#include <utility>

namespace ritz {
namespace {

void check_finite(const Mesh& mesh, std::span<const double> values) {
    for (Index vertex = 0; vertex < mesh.vertex_count(); ++vertex)
        if (!std::isfinite(values[vertex]))
            fail("the function is not finite at {}", describe_point(mesh.vertex(vertex), mesh.space_dimension()));
}

/// A point of a line: the two ends of the edge that it is on, or twice its vertex.
using Station = std::pair<Index, Index>;
using Links = std::multimap<Station, Station>;

/// Joins links into chains: first those that have a start, then the closed ones.
std::vector<std::vector<Station>> follow(Links links) {
    std::map<Station, int> surplus;
    for (const auto& [from, to] : links) ++surplus[from], --surplus[to];
    std::vector<std::vector<Station>> chains;
    const auto follow_from = [&](Station start) {
        std::vector<Station>& chain = chains.emplace_back(1, start);
        for (auto link = links.find(start); link != links.end(); link = links.find(chain.back())) {
            chain.push_back(link->second);
            links.erase(link);
        }
    };
    for (auto [station, count] : surplus)
        while (count-- > 0) follow_from(station);
    while (!links.empty()) follow_from(links.begin()->first);
    return chains;
}

Point zero_on_edge(const Mesh& mesh, std::span<const double> values, Index a, Index b) {
    if (a == b) return mesh.vertex(a);
    return mesh.vertex(a) + values[a] / (values[a] - values[b]) * (mesh.vertex(b) - mesh.vertex(a));
}

std::vector<Polyline> to_polylines(const Mesh& mesh, std::span<const double> values, Links links) {
    std::vector<Polyline> lines;
    for (const std::vector<Station>& chain : follow(std::move(links))) {
        Polyline& line = lines.emplace_back();
        for (const auto& [a, b] : chain) line.push_back(zero_on_edge(mesh, values, a, b));
    }
    std::stable_sort(lines.begin(), lines.end(), [](const auto& a, const auto& b) { return a.size() > b.size(); });
    return lines;
}

Links border_links(const Mesh& mesh, std::span<const int> labels) {
    Links links;
    for (Index border = 0; border < mesh.border_count(); ++border) {
        if (std::find(labels.begin(), labels.end(), mesh.border_label(border)) == labels.end()) continue;
        const Corners ends = facet_corners(mesh.data(), mesh.border_facets()[border]);
        links.emplace(Station{ends[0], ends[0]}, Station{ends[1], ends[1]});
    }
    return links;
}

/// Up to four points, each with its own distance.
struct Front {
    std::array<Point, 4> points;
    std::array<double, 4> distances{};
    int size = 0;

    void add(const Point& point, double distance) { points[size] = point, distances[size++] = distance; }

    Front without(int dropped) const {
        Front rest;
        for (int i = 0; i < size; ++i)
            if (i != dropped) rest.add(points[i], distances[i]);
        return rest;
    }

    /// The least, over the points of their hull, of the interpolated distance plus the way from there to `target`.
    double distance_to(const Point& target) const {
        if (size == 1) return distances[0] + length(target - points[0]);
        double least = size <= 3 ? distance_through_inside(target) : -1;
        if (least >= 0) return least;
        least = std::numeric_limits<double>::infinity();
        for (int i = 0; i < size; ++i) least = std::min(least, without(i).distance_to(target));
        return least;
    }

    /// For a plane wave that crosses the segment or the triangle. Negative if it reaches `target` from outside it.
    double distance_through_inside(const Point& target) const {
        // The dual basis of the sides, which gives gradients and coordinates alike.
        const Point u = points[1] - points[0];
        const Point v = size == 3 ? points[2] - points[0] : Point{};
        const double vv = size == 3 ? dot(v, v) : 1;
        const double gram = dot(u, u) * vv - dot(u, v) * dot(u, v);
        if (!(gram > 1e-12 * dot(u, u) * vv)) return -1;
        const Point dual_u = 1 / gram * (vv * u - dot(u, v) * v);
        const Point dual_v = 1 / gram * (dot(u, u) * v - dot(u, v) * u);
        const Point slope = (distances[1] - distances[0]) * dual_u + (distances[2] - distances[0]) * dual_v;
        if (dot(slope, slope) >= 1) return -1;

        const Point offset = target - points[0];
        const double height = length(offset - dot(offset, dual_u) * u - dot(offset, dual_v) * v);
        const double way = height / std::sqrt(1 - dot(slope, slope));
        const Point entry = offset - way * slope;
        const double s = dot(entry, dual_u);
        const double t = dot(entry, dual_v);
        return s < 0 || t < 0 || s + t > 1 ? -1 : distances[0] + dot(entry, slope) + way;
    }
};

/// The cells around each vertex.
std::vector<std::vector<Index>> cells_of_vertices(const Mesh& mesh) {
    std::vector<std::vector<Index>> cells(mesh.vertex_count());
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        for (const Index vertex : mesh.cell(cell)) cells[vertex].push_back(cell);
    return cells;
}

Front zeros_in_cell(const Mesh& mesh, std::span<const double> values, Index cell) {
    Front zeros;
    for (const Index a : mesh.cell(cell)) {
        if (values[a] == 0) zeros.add(mesh.vertex(a), 0);
        for (const Index b : mesh.cell(cell))
            if (values[a] < 0 && values[b] > 0) zeros.add(zero_on_edge(mesh, values, a, b), 0);
    }
    return zeros;
}

} // namespace

std::vector<Polyline> zero_lines(const Mesh& mesh, std::span<const double> values, bool closed) {
    check_finite(mesh, values);
    // Zero counts as negative, so a triangle is crossed once or not at all.
    const auto crossing = [&](Index positive, Index other) {
        return values[other] == 0 ? Station{other, other} : Station{positive, other};
    };
    Links links;
    bool crossed = false;
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
        Station start;
        Station end;
        for (int side = 0; side < 3; ++side) {
            const Corners ends = facet_corners(mesh.data(), {cell, side});
            Station from{ends[0], ends[0]};
            Station to{ends[1], ends[1]};
            const bool from_positive = values[ends[0]] > 0;
            const bool to_positive = values[ends[1]] > 0;
            if (from_positive && !to_positive) start = to = crossing(ends[0], ends[1]);
            if (!from_positive && to_positive) end = from = crossing(ends[1], ends[0]);
            const bool on_boundary = mesh.neighbours()[3 * std::size_t(cell) + side].cell == no_index;
            if (closed && on_boundary && (from_positive || to_positive)) links.emplace(from, to);
        }
        if (start != end) links.emplace(start, end), crossed = true;
    }
    return crossed ? to_polylines(mesh, values, std::move(links)) : std::vector<Polyline>();
}

void smooth(Polyline& line) {
    const Polyline old = line;
    const auto blend = [](const Point& before, const Point& here, const Point& after) {
        return here + 1.0 / 6 * (before + after - 2 * here);
    };
    for (std::size_t i = 1; i + 1 < old.size(); ++i) line[i] = blend(old[i - 1], old[i], old[i + 1]);
    if (old.size() > 2 && old.front() == old.back())
        line.front() = line.back() = blend(old[old.size() - 2], old[0], old[1]);
}

std::vector<Polyline> border_lines(const Mesh& mesh, std::span<const int> labels) {
    return to_polylines(mesh, {}, border_links(mesh, labels));
}

std::vector<double> border_curvature(const Mesh& mesh, std::span<const int> labels, bool axisymmetric) {
    std::vector<double> curvatures(mesh.vertex_count());
    for (std::vector<Station>& chain : follow(border_links(mesh, labels))) {
        if (chain.front() == chain.back()) chain.push_back(chain[1]);
        for (std::size_t i = 1; i + 1 < chain.size(); ++i) {
            const Point& here = mesh.vertex(chain[i].first);
            const Point in = here - mesh.vertex(chain[i - 1].first);
            const Point out = mesh.vertex(chain[i + 1].first) - here;
            const double curvature = 2 * std::atan2(cross(in, out).z, dot(in, out)) / (length(in) + length(out));
            // The other curvature of a surface of revolution is the normal's x over the radius.
            const Point tangent = 0.5 / length(in) * in + 0.5 / length(out) * out;
            curvatures[chain[i].first] =
                axisymmetric ? here.x * curvature + tangent.y / dot(tangent, tangent) : curvature;
        }
    }
    return curvatures;
}

std::vector<double> signed_distance(const Mesh& mesh, std::span<const double> values, double limit) {
    check_finite(mesh, values);
    std::vector<double> distances(values.size(), limit);
    using Candidate = std::pair<double, Index>;
    std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> candidates;
    std::vector<char> settled(values.size());
    const auto advance = [&](const Front& front, Index cell) {
        for (const Index vertex : mesh.cell(cell)) {
            if (settled[vertex]) continue;
            const double distance = front.distance_to(mesh.vertex(vertex));
            if (distance < distances[vertex]) candidates.emplace(distances[vertex] = distance, vertex);
        }
    };
    for (Index cell = 0; cell < mesh.cell_count(); ++cell)
        if (const Front zeros = zeros_in_cell(mesh, values, cell); zeros.size > 0) advance(zeros, cell);

    const std::vector<std::vector<Index>> cells = cells_of_vertices(mesh);
    while (!candidates.empty()) {
        const Index nearest = candidates.top().second;
        candidates.pop();
        if (std::exchange(settled[nearest], 1)) continue;
        for (const Index cell : cells[nearest]) {
            Front front;
            for (const Index vertex : mesh.cell(cell))
                if (settled[vertex] && values[vertex] * values[nearest] >= 0)
                    front.add(mesh.vertex(vertex), distances[vertex]);
            advance(front, cell);
        }
    }
    for (std::size_t vertex = 0; vertex < values.size(); ++vertex)
        if (values[vertex] < 0) distances[vertex] = -distances[vertex];
    return distances;
}

// Each minimum in turn takes the free cells that it reaches by climbing, always from a cell's lowest vertex.
Basins find_basins(const Mesh& mesh, std::span<const double> values) {
    check_finite(mesh, values);
    std::vector<Index> ascending = all_numbers(values.size());
    std::stable_sort(ascending.begin(), ascending.end(), [&](Index a, Index b) { return values[a] < values[b]; });
    const std::vector<std::vector<Index>> cells = cells_of_vertices(mesh);

    Basins basins{{}, std::vector<Index>(mesh.cell_count(), no_index)};
    std::vector<char> reached(values.size());
    for (const Index minimum : ascending) {
        if (std::exchange(reached[minimum], 1)) continue;
        for (std::vector<Index> pending{minimum}; !pending.empty();) {
            const Index foot = pending.back();
            pending.pop_back();
            const auto is_below = [&](Index vertex) { return values[vertex] < values[foot]; };
            for (const Index cell : cells[foot]) {
                if (basins.of_cells[cell] != no_index || std::ranges::any_of(mesh.cell(cell), is_below)) continue;
                basins.of_cells[cell] = static_cast<Index>(basins.minima.size());
                for (const Index vertex : mesh.cell(cell))
                    if (!std::exchange(reached[vertex], 1)) pending.push_back(vertex);
            }
        }
        basins.minima.push_back(minimum);
    }
    return basins;
}

} // namespace ritz
