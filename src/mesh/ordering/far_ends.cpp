#include "mesh/ordering/far_ends.hpp"

#include <algorithm>
#include <ranges>
#include <unordered_set>
#include <utility>

namespace ritz {
namespace {

/// Each holds a distance for every node.
constexpr std::size_t most_landmarks = 12;
/// With fewer nodes left to try, a landmark is unlikely to spare the search that it costs.
constexpr std::size_t nodes_worth_a_landmark = 6;

/// The neighbour of `node` that is one step nearer to the root, and of those the nearest to that of `other`.
Index step_back(const NodeGraph& graph, const LevelSearch& search, const LevelSearch& other, Index node) {
    Index best = no_index;
    for (const Index cell : graph.cells_of(node))
        for (const Index next : graph.nodes_of(cell))
            if (search.distance(next) < search.distance(node) &&
                (best == no_index || other.distance(next) < other.distance(best)))
                best = next;
    return best;
}

/// A node that is in all the cells of another is no farther than that one from any third.
bool covers_one_of(const NodeGraph& graph, Index node, const std::unordered_set<Index>& others) {
    for (const Index cell : graph.cells_of(node))
        for (const Index other : graph.nodes_of(cell))
            if (others.contains(other) && std::ranges::includes(graph.cells_of(node), graph.cells_of(other)))
                return true;
    return false;
}

} // namespace

FarEnds::FarEnds(const NodeGraph& graph)
    : graph_(graph), start_(graph), end_(graph), trial_(graph), on_path_(graph.node_count()),
      visits_(graph.cell_count()) {}

void FarEnds::find(Index seed) {
    landmark_count_ = 0;
    start_.run(seed);
    while (move_start()) {
    }
}

bool FarEnds::move_start() {
    std::vector<Index> level = last_level_as_discovered();
    graph_.sort_by_degree(level);
    std::unordered_set<Index> no_deeper;
    for (std::size_t place = 0; place < level.size(); no_deeper.insert(level[place++])) {
        if (place > 0 && (covers_one_of(graph_, level[place], no_deeper) || is_known_to_be_no_deeper(level[place])))
            continue;
        LevelSearch& search = place == 0 ? end_ : trial_;
        search.run(level[place]);
        if (search.depth() > start_.depth()) {
            std::swap(start_, search);
            return true;
        }
        if (level.size() - place > nodes_worth_a_landmark) add_landmark(search);
    }
    return false;
}

/// A search that takes each node's neighbours in sorted order meets a level in the lexicographic order of the shortest
/// paths to it. So does a depth-first walk along those paths, which sorts far fewer lists.
std::vector<Index> FarEnds::last_level_as_discovered() {
    if (start_.last_level().size() == 1) return {start_.last_level().front()};
    mark_paths_to_last_level();
    std::vector<Index> level;
    std::vector<Index> stack{start_.root()};
    while (level.size() < start_.last_level().size()) {
        const Index node = stack.back();
        stack.pop_back();
        if (!std::exchange(on_path_[node], false)) continue;
        if (start_.distance(node) == start_.depth()) {
            level.push_back(node);
            continue;
        }
        const std::vector<Index> neighbours = graph_.sorted_neighbours(node);
        for (const Index next : std::views::reverse(neighbours))
            if (on_path_[next] && start_.distance(next) > start_.distance(node)) stack.push_back(next);
    }
    for (const Index node : start_.reached()) on_path_[node] = false;
    return level;
}

void FarEnds::mark_paths_to_last_level() {
    const Index marking = ++marking_count_;
    for (const Index node : start_.last_level()) on_path_[node] = true;
    for (const Index node : std::views::reverse(start_.reached())) {
        if (!on_path_[node]) continue;
        const Index distance = start_.distance(node);
        for (const Index cell : graph_.cells_of(node)) {
            if (std::exchange(visits_[cell], marking) == marking) continue;
            for (const Index other : graph_.nodes_of(cell))
                on_path_[other] = static_cast<char>(on_path_[other] | int(start_.distance(other) < distance));
        }
    }
}

/// By the triangle inequality: every node can be reached within the start's depth, by way of some landmark.
/// Where the last level is a whole side of the mesh, this spares a search from nearly each of its nodes.
bool FarEnds::is_known_to_be_no_deeper(Index node) const {
    const auto landmarks = std::span(landmarks_).first(landmark_count_);
    std::size_t latest = 0;
    // The nodes far from a landmark are the likeliest to fail.
    return !landmarks.empty() && std::ranges::all_of(std::views::reverse(landmarks.front().reached()), [&](Index far) {
        for (std::size_t tried = 0; tried < landmarks.size(); ++tried, latest = (latest + 1) % landmarks.size())
            if (landmarks[latest].distance(node) + landmarks[latest].distance(far) <= start_.depth()) return true;
        return false;
    });
}

/// Half way from the search's root to a node that the present landmarks leave too far.
void FarEnds::add_landmark(const LevelSearch& search) {
    if (landmark_count_ == most_landmarks) return;
    const auto landmarks = std::span(landmarks_).first(landmark_count_);
    const auto inwards = std::views::reverse(search.reached());
    const auto too_far = std::ranges::find_if(inwards, [&](Index far) {
        return std::ranges::all_of(landmarks, [&](const LevelSearch& landmark) {
            return landmark.distance(search.root()) + landmark.distance(far) > start_.depth();
        });
    });
    if (too_far == inwards.end()) return;
    Index middle = *too_far;
    for (Index steps = search.distance(middle) / 2; steps > 0; --steps)
        middle = step_back(graph_, search, landmarks.empty() ? start_ : landmarks.front(), middle);
    if (landmark_count_ == landmarks_.size()) landmarks_.emplace_back(graph_);
    landmarks_[landmark_count_++].run(middle);
}

} // namespace ritz
