#include "mesh/ordering/node_graph.hpp"

#include "base/assert.hpp"
#include "mesh/ordering/heap_sort.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace ritz {

NodeGraph::NodeGraph(std::span<const Index> cell_nodes, int nodes_per_cell, Index node_count)
    : cell_nodes_(cell_nodes), nodes_per_cell_(nodes_per_cell), starts_(node_count + std::size_t{2}),
      cells_(cell_nodes.size()), degrees_(node_count) {
    RITZ_ASSERT(nodes_per_cell > 0 && cell_nodes.size() % nodes_per_cell == 0);
    for (const Index node : cell_nodes) ++starts_[node + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (Index cell = 0, count = cell_count(); cell < count; ++cell)
        for (const Index node : nodes_of(cell)) cells_[starts_[node + 1]++] = cell;

    std::vector<Index> counted_for(node_count, no_index);
    for (Index node = 0; node < node_count; ++node) {
        Index degree = 0;
        for (const Index cell : cells_of(node))
            for (const Index other : nodes_of(cell)) degree += std::exchange(counted_for[other], node) != node;
        degrees_[node] = degree;
    }
}

std::vector<Index> NodeGraph::sorted_neighbours(Index node) const {
    std::vector<Index> neighbours;
    neighbours.reserve(degree(node));
    for (const Index cell : cells_of(node))
        for (const Index other : nodes_of(cell))
            if (std::ranges::find(neighbours, other) == neighbours.end()) neighbours.push_back(other);
    sort_by_degree(neighbours);
    return neighbours;
}

void NodeGraph::sort_by_degree(std::vector<Index>& nodes) const {
    std::vector<KeyedItem> items(nodes.size());
    std::ranges::transform(nodes, items.begin(), [&](Index node) { return KeyedItem{degree(node), node}; });
    heap_sort(items);
    std::ranges::transform(items, nodes.begin(), &KeyedItem::item);
}

LevelSearch::LevelSearch(const NodeGraph& graph)
    : graph_(&graph), distances_(graph.node_count(), no_index), queue_(graph.node_count() + std::size_t{1}),
      visits_(graph.cell_count()) {}

void LevelSearch::run(Index root) {
    for (const Index node : reached()) distances_[node] = no_index;
    const Index search = ++search_count_;
    queue_.front() = root;
    distances_[root] = 0;
    std::size_t first = 0;
    std::size_t end = 1;
    width_ = 1;
    for (Index distance = 1;; ++distance) {
        const std::size_t level_end = end;
        for (const Index node : std::span(queue_).subspan(first, level_end - first))
            for (const Index cell : graph_->cells_of(node)) {
                if (std::exchange(visits_[cell], search) == search) continue;
                // Without a branch, as the processor could not foresee which nodes are new.
                for (const Index other : graph_->nodes_of(cell)) {
                    const Index is_new = distances_[other] == no_index ? 1 : 0;
                    distances_[other] += is_new * (distance - no_index);
                    queue_[end] = other;
                    end += is_new;
                }
            }
        if (end == level_end) break;
        first = level_end;
        width_ = std::max(width_, static_cast<Index>(end - first));
    }
    reached_count_ = end;
    last_level_start_ = first;
    depth_ = distances_[queue_[first]];
}

} // namespace ritz
