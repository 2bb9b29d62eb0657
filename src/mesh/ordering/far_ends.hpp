// Finds two nodes of a connected component that are about as far apart as any.
#pragma once

#include "mesh/ordering/node_graph.hpp"

namespace ritz {

class FarEnds {
public:
    explicit FarEnds(const NodeGraph& graph);

    /// The start moves from `seed` to the first node of its last level, sorted by degree, from which a search is
    /// deeper, for as long as there is one. The end is then the first of that level.
    void find(Index seed);

    const LevelSearch& from_start() const { return start_; }
    const LevelSearch& from_end() const { return end_; }

private:
    bool move_start();
    std::vector<Index> last_level_as_discovered();
    void mark_paths_to_last_level();
    bool is_known_to_be_no_deeper(Index node) const;
    void add_landmark(const LevelSearch& search);

    const NodeGraph& graph_;
    LevelSearch start_;
    LevelSearch end_;
    LevelSearch trial_;
    /// All false between uses.
    std::vector<char> on_path_;
    /// For each cell, the last marking of paths that met it.
    std::vector<Index> visits_;
    Index marking_count_ = 0;
    /// Searches from the middle of the component. Only the first few are of the present one.
    std::vector<LevelSearch> landmarks_;
    std::size_t landmark_count_ = 0;
};

} // namespace ritz
