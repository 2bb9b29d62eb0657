// Each connected component is cut into layers between two far ends, and numbered layer after layer. The profile of a
// numbering is the sum over the nodes of 1 + the node's number - the lowest number among its neighbours.
#include "mesh/ordering/band_order.hpp"

#include "base/assert.hpp"
#include "mesh/core/number_lists.hpp"
#include "mesh/ordering/far_ends.hpp"
#include "mesh/ordering/heap_sort.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <ranges>
#include <utility>

namespace ritz {
namespace {

constexpr Index unlimited = std::numeric_limits<Index>::max();
/// FreeFEM tells no profiles apart above the first, and compares only whole multiples of the second.
constexpr Integer highest_told_profile = 1 << 30;
constexpr Integer profile_unit = 1'000'000'000;
/// Below this, waking a thread takes longer than a sweep.
constexpr std::size_t nodes_worth_a_thread = 10'000;

/// Lists of nodes, one after another.
struct NodeLists {
    std::vector<Index> nodes;
    std::vector<Index> starts{0};

    Index count() const { return static_cast<Index>(starts.size()) - 1; }
    std::span<const Index> operator[](Index list) const {
        return {nodes.data() + starts[list], nodes.data() + starts[list + 1]};
    }
};

/// A list for each key below `count`, in which the nodes keep their order.
template <class KeyOf>
NodeLists group_by(std::span<const Index> nodes, Index count, KeyOf key_of) {
    NodeLists lists{std::vector<Index>(nodes.size()), std::vector<Index>(count + std::size_t{2})};
    for (const Index node : nodes) ++lists.starts[key_of(node) + 2];
    std::partial_sum(lists.starts.begin(), lists.starts.end(), lists.starts.begin());
    for (const Index node : nodes) lists.nodes[lists.starts[key_of(node) + 1]++] = node;
    lists.starts.pop_back();
    return lists;
}

/// Gives each node of a component a layer, which differs from those of its neighbours by one at most.
class Layering {
public:
    explicit Layering(const NodeGraph& graph)
        : graph_(graph), layers_(graph.node_count(), no_index), gathered_(graph.cell_count()) {}

    /// `nodes` are those of the component, in increasing order.
    NodeLists layers_between(const FarEnds& ends, std::span<const Index> nodes) {
        const Index depth = ends.from_start().depth();
        const auto by_start = [&](Index node) { return ends.from_start().distance(node); };
        const auto by_end = [&](Index node) { return depth - ends.from_end().distance(node); };
        sizes_.assign(depth + 1, 0);
        gains_.assign(depth + 1, 0);
        for (const Index node : nodes)
            if (by_start(node) == by_end(node)) ++sizes_[layers_[node] = by_start(node)];

        const NodeLists pieces = pieces_without_layer(nodes);
        std::vector<KeyedItem> by_size(pieces.count());
        for (Index piece = 0; piece < pieces.count(); ++piece) by_size[piece] = {Index(pieces[piece].size()), piece};
        heap_sort(by_size);
        for (const auto [size, piece] : std::views::reverse(by_size)) {
            const bool follows_start = std::pair(largest_layer(pieces[piece], by_start), ends.from_start().width()) <=
                                       std::pair(largest_layer(pieces[piece], by_end), ends.from_end().width());
            for (const Index node : pieces[piece])
                ++sizes_[layers_[node] = follows_start ? by_start(node) : by_end(node)];
        }
        return group_by(nodes, depth + 1, [&](Index node) { return layers_[node]; });
    }

private:
    /// The connected ones, by their lowest nodes.
    NodeLists pieces_without_layer(std::span<const Index> nodes) {
        NodeLists pieces;
        const auto gather = [&](Index node) {
            if (layers_[node] != no_index) return;
            layers_[node] = unlimited;
            pieces.nodes.push_back(node);
        };
        for (const Index first : nodes) {
            if (layers_[first] != no_index) continue;
            gather(first);
            for (std::size_t next = pieces.starts.back(); next < pieces.nodes.size(); ++next)
                for (const Index cell : graph_.cells_of(pieces.nodes[next]))
                    if (!std::exchange(gathered_[cell], true)) std::ranges::for_each(graph_.nodes_of(cell), gather);
            pieces.starts.push_back(static_cast<Index>(pieces.nodes.size()));
        }
        return pieces;
    }

    /// Among those that would gain a node.
    template <class LayerOf>
    Index largest_layer(std::span<const Index> piece, LayerOf layer_of) {
        Index largest = 0;
        for (const Index node : piece) largest = std::max(largest, sizes_[layer_of(node)] + ++gains_[layer_of(node)]);
        for (const Index node : piece) gains_[layer_of(node)] = 0;
        return largest;
    }

    const NodeGraph& graph_;
    std::vector<Index> layers_;
    std::vector<char> gathered_;
    std::vector<Index> sizes_;
    std::vector<Index> gains_;
};

/// Goes through the layers in one direction, and sorts each by where its nodes' neighbours are in the one before.
class Sweep {
public:
    Sweep(const NodeGraph& graph, bool upwards) : graph_(graph), upwards_(upwards) {}

    void run(const NodeLists& layers) {
        cells_.resize(graph_.cell_count());
        sequence.clear();
        sequence.reserve(layers.nodes.size());
        profile = 0;
        for (Index step = 0; step < layers.count(); ++step)
            add_layer(layers[upwards_ ? step : layers.count() - 1 - step]);
        reversed_profile = 0;
        for (Index place = 0; place < std::ssize(sequence); ++place) {
            Index last = place;
            for (const Index cell : graph_.cells_of(sequence[place])) last = std::max(last, cells_[cell].last);
            reversed_profile += 1 + last - place;
        }
    }

    std::vector<Index> sequence;
    Integer profile = 0;
    Integer reversed_profile = 0;

private:
    /// Where the nodes of a cell are in the sequence so far.
    struct Places {
        Index first = unlimited;
        Index last = 0;
    };

    void add_layer(std::span<const Index> layer) {
        const auto start = static_cast<Index>(sequence.size());
        items_.resize(layer.size());
        std::ranges::transform(layer, items_.begin(), [&](Index node) {
            Index key = start + graph_.degree(node);
            for (const Index cell : graph_.cells_of(node)) key = std::min(key, cells_[cell].first);
            return KeyedItem{key, node};
        });
        heap_sort(items_);
        for (const auto [key, node] : items_) {
            const auto place = static_cast<Index>(sequence.size());
            Index first = place;
            for (const Index cell : graph_.cells_of(node)) {
                cells_[cell] = {std::min(cells_[cell].first, place), place};
                first = std::min(first, cells_[cell].first);
            }
            profile += 1 + place - first;
            sequence.push_back(node);
        }
    }

    const NodeGraph& graph_;
    bool upwards_;
    std::vector<Places> cells_;
    std::vector<KeyedItem> items_;
};

std::vector<Index> in_increasing_order(const LevelSearch& search, Index node_count) {
    constexpr std::size_t nodes_scanned_for_one_sorted = 16;
    std::vector<Index> nodes(search.reached().begin(), search.reached().end());
    if (nodes.size() * nodes_scanned_for_one_sorted < std::size_t(node_count))
        std::ranges::sort(nodes);
    else
        std::ranges::copy_if(std::views::iota(0, node_count), nodes.begin(),
                             [&](Index node) { return search.distance(node) != no_index; });
    return nodes;
}

Integer profile_as_numbered(const NodeGraph& graph) {
    std::vector<Index> lowest = all_numbers(graph.node_count());
    for (Index cell = 0, count = graph.cell_count(); cell < count; ++cell) {
        const Index first = std::ranges::min(graph.nodes_of(cell));
        for (const Index node : graph.nodes_of(cell)) lowest[node] = std::min(lowest[node], first);
    }
    Integer profile = 0;
    for (Index node = 0; node < graph.node_count(); ++node) profile += 1 + node - lowest[node];
    return profile;
}

class Ordering {
public:
    Ordering(const NodeGraph& graph, ThreadPool& threads)
        : graph_(graph), threads_(threads), ends_(graph), layering_(graph), sweeps_{{{graph, false}, {graph, true}}} {}

    /// Gives the nodes that it has added.
    std::span<const Index> add_component(Index seed) {
        ends_.find(seed);
        const NodeLists layers =
            layering_.layers_between(ends_, in_increasing_order(ends_.from_start(), graph_.node_count()));
        if (layers.nodes.size() < nodes_worth_a_thread)
            for (Sweep& sweep : sweeps_) sweep.run(layers);
        else
            threads_.run(sweeps_.size(), [&](std::size_t sweep, int) { sweeps_[sweep].run(layers); });

        struct Candidate {
            const Sweep& sweep;
            bool reversed;
            Integer profile() const { return reversed ? sweep.reversed_profile : sweep.profile; }
        };
        const auto& [down, up] = sweeps_;
        const std::array<Candidate, 4> candidates{{{down, true}, {up, true}, {up, false}, {down, false}}};
        const Candidate& best = *std::ranges::min_element(candidates, {}, [&](const Candidate& candidate) {
            return std::min(profile + candidate.profile(), highest_told_profile);
        });
        profile += best.profile();
        const auto added = order.insert(order.end(), best.sweep.sequence.begin(), best.sweep.sequence.end());
        if (best.reversed) std::reverse(added, order.end());
        return {added, order.end()};
    }

    std::vector<Index> order;
    Integer profile = 0;

private:
    const NodeGraph& graph_;
    ThreadPool& threads_;
    FarEnds ends_;
    Layering layering_;
    std::array<Sweep, 2> sweeps_;
};

} // namespace

std::vector<Index> band_order(std::span<const Index> cell_nodes, int nodes_per_cell, Index node_count,
                              ThreadPool& threads) {
    const NodeGraph graph(cell_nodes, nodes_per_cell, node_count);
    const auto degree = [&](Index node) { return graph.degree(node); };
    Ordering ordering(graph, threads);
    if (node_count > 0) ordering.add_component(std::ranges::min(std::views::iota(0, node_count), {}, degree));
    if (std::ssize(ordering.order) < node_count) {
        std::vector<char> numbered(node_count);
        for (const Index node : ordering.order) numbered[node] = true;
        std::vector<Index> seeds = numbers_where(node_count, [&](Index node) { return !numbered[node]; });
        std::ranges::stable_sort(seeds, {}, degree);
        for (const Index seed : seeds)
            if (!numbered[seed])
                for (const Index node : ordering.add_component(seed)) numbered[node] = true;
    }
    RITZ_ASSERT(std::ssize(ordering.order) == node_count);

    const Integer old_profile = profile_as_numbered(graph);
    const Integer unit = std::max(old_profile, ordering.profile) > profile_unit ? profile_unit : 1;
    return ordering.profile / unit > old_profile / unit ? all_numbers(node_count) : std::move(ordering.order);
}

} // namespace ritz
