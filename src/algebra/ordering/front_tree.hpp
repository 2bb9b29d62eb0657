// The symbolic factorisation: which unknowns are eliminated together, and which later ones they touch.
#pragma once

#include "algebra/ordering/adjacency.hpp"

namespace ritz {

/// An unknown's rank is its place in the order of elimination.
struct FrontTree {
    /// Some columns of the factor that have the same rows, once a few zeros are counted as entries.
    struct Front {
        double entries() const { return width * (rows_below + (width + 1) / 2.0); }
        double products() const {
            return width * (rows_below * (rows_below + 1.0 * width) / 2 + 1.0 * width * width / 6);
        }

        Index first_rank = 0;
        Index width = 0;
        Index rows_below = 0;
        /// The front that has the first of its rows below as a column.
        Index parent = no_index;
        /// Its descendants are the fronts from this one to itself.
        Index first_descendant = 0;
        std::size_t first_row = 0;
    };

    /// `vertices` is an order of elimination. The tree's own differs, but fills in the same entries.
    FrontTree(const Adjacency& graph, std::span<const Index> vertices);

    /// Their ranks, increasing.
    std::span<const Index> rows_below(const Front& front) const {
        return {rows.data() + front.first_row, static_cast<std::size_t>(front.rows_below)};
    }
    template <class Visitor>
    void for_each_child(Index parent, Visitor visit) const {
        for (Index child = parent - 1; child >= fronts[parent].first_descendant;
             child = fronts[child].first_descendant - 1)
            visit(child);
    }

    std::vector<Front> fronts;
    std::vector<Index> rows;
    /// For each rank, the unknown's place among the free ones.
    std::vector<Index> places;
    /// Of one triangular factor, and the multiplications that make it.
    double entries = 0;
    double products = 0;
};

} // namespace ritz
