#include "algebra/ordering/positions.hpp"

#include <algorithm>
#include <random>

namespace ritz {
namespace {

/// Sets the distances of the vertices that `source` reaches, which must be no_index, and lists them, nearest first.
void search(const Adjacency& graph, Index source, std::vector<Index>& distances, std::vector<Index>& reached) {
    reached.assign(1, source);
    distances[source] = 0;
    for (std::size_t next = 0; next < reached.size(); ++next)
        for (const Index neighbour : graph.neighbours(reached[next])) {
            if (distances[neighbour] != no_index || graph.is_dense(neighbour)) continue;
            distances[neighbour] = distances[reached[next]] + 1;
            reached.push_back(neighbour);
        }
}

} // namespace

std::vector<Position> positions_of_points(std::span<const Point> points) {
    const bool planar = std::ranges::all_of(points, [](const Point& point) { return point.z == 0; });
    const auto single = [](double value) { return std::abs(value) < 1e30 ? static_cast<float>(value) : 0; };
    std::vector<Position> positions;
    positions.reserve(points.size());
    for (const Point& point : points) {
        const Point p = point - points.front();
        positions.push_back({single(p.x), single(p.y), single(planar ? p.x - p.y : p.z), single(p.x + p.y)});
    }
    return positions;
}

bool keeps_neighbours_close(const Adjacency& graph, std::span<const Position> positions) {
    const auto distance = [&](Index a, Index b) {
        double sum = 0;
        for (int d = 0; d < direction_count; ++d) sum += std::abs(positions[a][d] - positions[b][d]);
        return sum;
    };
    double to_neighbours = 0;
    double to_others = 0;
    // The generator's sequence is the same everywhere.
    std::minstd_rand random;
    for (int trial = 0; trial < 200; ++trial) {
        const auto vertex = static_cast<Index>(random() % graph.size());
        const std::span<const Index> neighbours = graph.neighbours(vertex);
        if (!neighbours.empty()) to_neighbours += distance(vertex, neighbours[random() % neighbours.size()]);
        to_others += distance(vertex, static_cast<Index>(random() % graph.size()));
    }
    return to_neighbours < 0.5 * to_others;
}

std::vector<Position> positions_in_graph(const Adjacency& graph) {
    std::vector<Position> positions(graph.size());
    std::vector<Index> distances(graph.size(), no_index);
    // To the nearest of the vertices that have served as ends.
    std::vector<Index> nearest(graph.size(), graph.size());
    std::vector<Index> reached;
    const auto measure_from = [&](Index source, int direction, float sign) {
        for (const Index vertex : reached) distances[vertex] = no_index;
        search(graph, source, distances, reached);
        for (const Index vertex : reached) {
            positions[vertex][direction] += sign * static_cast<float>(distances[vertex]);
            nearest[vertex] = std::min(nearest[vertex], distances[vertex]);
        }
    };
    float offset = 0;
    for (Index seed = 0; seed < graph.size(); ++seed) {
        if (distances[seed] != no_index || graph.is_dense(seed)) continue;
        search(graph, seed, distances, reached);
        Index source = reached.back();
        for (int direction = 0; direction < direction_count; ++direction) {
            measure_from(source, direction, 1);
            measure_from(reached.back(), direction, -1);
            source = std::ranges::max(reached, {}, [&](Index vertex) { return nearest[vertex]; });
        }
        // Parts that nothing joins lie one after the other.
        const auto extent = static_cast<float>(2 * distances[reached.back()] + 1);
        for (const Index vertex : reached)
            for (float& height : positions[vertex]) height += offset + extent;
        offset += 2 * extent;
    }
    return positions;
}

} // namespace ritz
