#include "algebra/ordering/adjacency.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ritz {
namespace {

struct Edge {
    Index from;
    Index to;
};

/// The neighbours of each vertex must be increasing.
std::vector<Edge> missing_mirror_images(const Adjacency& graph) {
    std::vector<Edge> missing;
    // Vertices are met in order, so each one's later neighbours are asked for in order too.
    std::vector<Integer> cursors(graph.size());
    const auto skip_to = [&](Index vertex, Index wanted) {
        Integer& cursor = cursors[vertex];
        for (; cursor < graph.starts[vertex + 1] && graph.ends[cursor] < wanted; ++cursor)
            missing.push_back({graph.ends[cursor], vertex});
        return cursor < graph.starts[vertex + 1] && graph.ends[cursor] == wanted;
    };
    for (Index vertex = 0; vertex < graph.size(); ++vertex) {
        Integer edge = graph.starts[vertex];
        for (; edge < graph.starts[vertex + 1] && graph.ends[edge] < vertex; ++edge) {
            if (skip_to(graph.ends[edge], vertex))
                ++cursors[graph.ends[edge]];
            else
                missing.push_back({graph.ends[edge], vertex});
        }
        cursors[vertex] = edge;
    }
    for (Index vertex = 0; vertex < graph.size(); ++vertex) skip_to(vertex, graph.size());
    return missing;
}

void add_edges(Adjacency& graph, const std::vector<Edge>& edges) {
    std::vector<Integer> starts(graph.starts.size());
    for (const Edge edge : edges) ++starts[edge.from];
    for (Index vertex = 0; vertex < graph.size(); ++vertex) starts[vertex] += std::ssize(graph.neighbours(vertex));
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<Index> ends(starts.back());
    for (const Edge edge : edges) ends[--starts[edge.from]] = edge.to;
    for (Index vertex = 0; vertex < graph.size(); ++vertex) {
        starts[vertex] -= std::ssize(graph.neighbours(vertex));
        std::ranges::copy(graph.neighbours(vertex), ends.begin() + starts[vertex]);
    }
    graph.starts = std::move(starts);
    graph.ends = std::move(ends);
}

} // namespace

Adjacency::Adjacency(const SparsityPattern& pattern, const FreeUnknowns& free) {
    const auto row = [&](Index place) {
        const Index* const columns = pattern.columns.data();
        return std::span(columns + pattern.row_starts[free.rows[place]],
                         columns + pattern.row_starts[free.rows[place] + 1]);
    };
    std::vector<Index> vertex_of(pattern.row_count, no_index);
    std::size_t most_edges = 0;
    first_places.reserve(free.count() + 1);
    for (Index place = 0; place < free.count(); ++place) {
        if (place == 0 || !std::ranges::equal(row(place), row(place - 1))) {
            first_places.push_back(place);
            most_edges += row(place).size();
        }
        vertex_of[free.rows[place]] = static_cast<Index>(first_places.size() - 1);
    }
    ends.reserve(most_edges);
    starts.reserve(first_places.size() + 1);
    for (Index vertex = 0; vertex < std::ssize(first_places); ++vertex) {
        Index last = no_index;
        for (const Index column : row(first_places[vertex]))
            if (const Index other = vertex_of[column]; other > last && other != vertex) ends.push_back(last = other);
        starts.push_back(std::ssize(ends));
    }
    first_places.push_back(free.count());
    if (const std::vector<Edge> missing = missing_mirror_images(*this); !missing.empty()) {
        mirrored_share = 1 - static_cast<double>(missing.size()) / static_cast<double>(ends.size());
        add_edges(*this, missing);
    }
    const double mean = static_cast<double>(ends.size()) / std::max(size(), 1);
    most_neighbours = static_cast<Integer>(std::max(5 * std::sqrt(size()), 10 * mean));
}

} // namespace ritz
