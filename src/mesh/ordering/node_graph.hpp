// The graph in which two nodes are neighbours if a cell holds both, and breadth-first searches in it.
// Its edges are never stored: going from a node to its cells, each of them once, reads less memory.
#pragma once

#include "base/numbers.hpp"

#include <span>
#include <vector>

namespace ritz {

class NodeGraph {
public:
    /// It keeps a view of `cell_nodes`, which has `nodes_per_cell` entries for each cell.
    NodeGraph(std::span<const Index> cell_nodes, int nodes_per_cell, Index node_count);

    Index node_count() const { return static_cast<Index>(degrees_.size()); }
    Index cell_count() const { return static_cast<Index>(cell_nodes_.size() / nodes_per_cell_); }
    std::span<const Index> nodes_of(Index cell) const {
        return {cell_nodes_.data() + cell * nodes_per_cell_, nodes_per_cell_};
    }
    /// In increasing order.
    std::span<const Index> cells_of(Index node) const {
        return {cells_.data() + starts_[node], cells_.data() + starts_[node + 1]};
    }
    /// A node that is in some cell is a neighbour of itself.
    Index degree(Index node) const { return degrees_[node]; }

    /// As its cells list them, and then sorted by degree.
    std::vector<Index> sorted_neighbours(Index node) const;
    void sort_by_degree(std::vector<Index>& nodes) const;

private:
    std::span<const Index> cell_nodes_;
    std::size_t nodes_per_cell_;
    std::vector<Index> starts_;
    std::vector<Index> cells_;
    std::vector<Index> degrees_;
};

/// The distances from one node. Each search costs in proportion to the connected component that it covers.
class LevelSearch {
public:
    explicit LevelSearch(const NodeGraph& graph);

    void run(Index root);

    Index root() const { return queue_.front(); }
    /// no_index in another component.
    Index distance(Index node) const { return distances_[node]; }
    Index depth() const { return depth_; }
    /// The size of the largest level.
    Index width() const { return width_; }
    /// By increasing distance.
    std::span<const Index> reached() const { return std::span(queue_).first(reached_count_); }
    std::span<const Index> last_level() const { return reached().subspan(last_level_start_); }

private:
    const NodeGraph* graph_;
    std::vector<Index> distances_;
    std::vector<Index> queue_;
    /// For each cell, the last search that met it.
    std::vector<Index> visits_;
    Index search_count_ = 0;
    std::size_t reached_count_ = 0;
    std::size_t last_level_start_ = 0;
    Index depth_ = 0;
    Index width_ = 0;
};

} // namespace ritz
