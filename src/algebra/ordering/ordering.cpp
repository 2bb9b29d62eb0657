#include "algebra/ordering/ordering.hpp"

#include "algebra/ordering/dissection.hpp"
#include "algebra/ordering/minimum_degree.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

namespace ritz {
namespace {

std::vector<Index> minimum_degree_order(const Adjacency& graph) {
    std::vector<Index> vertices(graph.size());
    std::iota(vertices.begin(), vertices.end(), 0);
    const auto dense =
        std::stable_partition(vertices.begin(), vertices.end(), [&](Index vertex) { return !graph.is_dense(vertex); });
    MinimumDegree(graph).order({vertices.begin(), dense});
    return vertices;
}

/// Empty if the matrix has none, or if they say little of its graph.
std::vector<Position> mesh_positions(const Adjacency& graph, const FreeUnknowns& free, const OriginPtr& origin) {
    if (!origin || !origin->coordinates) return {};
    std::vector<Point> points = origin->coordinates();
    if (points.size() != free.places.size()) return {};
    for (Index vertex = 0; vertex < graph.size(); ++vertex)
        points[vertex] = points[free.rows[graph.first_places[vertex]]];
    points.resize(graph.size());
    std::vector<Position> positions = positions_of_points(points);
    if (!keeps_neighbours_close(graph, positions)) return {};
    return positions;
}

} // namespace

FrontTree plan_elimination(const Adjacency& graph, const FreeUnknowns& free, const OriginPtr& origin,
                           ThreadPool& pool) {
    constexpr Index smallest_dissected = 1'000;
    if (graph.size() < smallest_dissected) return {graph, minimum_degree_order(graph)};

    std::optional<FrontTree> best;
    const auto consider = [&](const std::vector<Index>& order) {
        FrontTree tree(graph, order);
        if (!best || tree.products < best->products) best = std::move(tree);
    };
    // Another order is tried only if that takes a small part of the time of a factorisation.
    const auto costs_more_than = [&](double products_for_each_edge) {
        return !best || best->products > products_for_each_edge * static_cast<double>(graph.ends.size());
    };
    if (const std::vector<Position> positions = mesh_positions(graph, free, origin); !positions.empty())
        consider(nested_dissection(graph, positions, pool));
    const bool has_positions = best.has_value();
    if (costs_more_than(30'000)) consider(minimum_degree_order(graph));
    if (costs_more_than(has_positions ? 30'000 : 1'000))
        consider(nested_dissection(graph, positions_in_graph(graph), pool));
    return std::move(*best);
}

} // namespace ritz
