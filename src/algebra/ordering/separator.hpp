// Turns a cut through a part of a graph into a light set of vertices that parts the rest in two.
#pragma once

#include "algebra/ordering/adjacency.hpp"

#include <array>

namespace ritz {

/// What earlier separators have taken is outside. So are the dense vertices.
enum class Side : std::uint8_t { lower, upper, separator, outside };

/// Holds one thread's scratch space. Threads may share `sides`, as separators lie between their parts.
class SeparatorSearch {
public:
    SeparatorSearch(const Adjacency& graph, std::span<Side> sides) : graph_(graph), sides_(sides) {}

    /// Each vertex of the part is on the lower or the upper side, and those have these weights. `border` has at least
    /// the lower vertices with an upper neighbour. Afterwards no edge joins the two sides.
    void separate(std::span<const Index> border, std::array<Index, 2> weights);

private:
    void cover_crossed_edges(std::span<const Index> border);
    bool augment(Index root);
    void push_towards(Side side);
    void move(Index vertex, Side side);
    void offer(Index vertex, Side side);
    double cost() const;

    const Adjacency& graph_;
    std::span<Side> sides_;
    /// Of the lower side, the upper side and the separator.
    std::array<Index, 3> weights_{};
    std::vector<Index> separator_;
    /// For each vertex: its place in `upper_` during the cover, and then what its move would take off the separator.
    std::vector<Index> notes_;

    /// The crossed edges, from each vertex of the border to places in `upper_`, and a matching among them.
    std::vector<Index> upper_;
    std::vector<Index> starts_;
    std::vector<Index> ends_;
    std::vector<Index> partner_of_upper_;
    std::vector<Index> partner_of_lower_;
    /// For an upper vertex, the last search that reached it, and from where.
    std::vector<Index> search_of_;
    std::vector<Index> reached_from_;
    std::vector<Index> queue_;

    struct Offer {
        Index gain;
        /// Among equal gains the latest comes first, so that a run of moves goes on where it began.
        Index age;
        Index vertex;
        auto operator<=>(const Offer&) const = default;
    };
    std::vector<Offer> offers_;
    Index offer_count_ = 0;
    /// Each vertex that has moved, with the side that it left.
    std::vector<std::pair<Index, Side>> moves_;
};

} // namespace ritz
