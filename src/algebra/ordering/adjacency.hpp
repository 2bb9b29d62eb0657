// The graph of a matrix's free unknowns, which is all that an order of elimination depends on.
#pragma once

#include "algebra/system/reduction.hpp"

namespace ritz {

/// The graph of A + A^T, without loops. Adjacent unknowns whose rows have the same pattern, such as the components of
/// a vector at a node, are one vertex.
struct Adjacency {
    Adjacency(const SparsityPattern& pattern, const FreeUnknowns& free);

    Index size() const { return static_cast<Index>(starts.size() - 1); }
    /// Its number of unknowns.
    Index weight(Index vertex) const { return first_places[vertex + 1] - first_places[vertex]; }
    std::span<const Index> neighbours(Index vertex) const {
        return {ends.data() + starts[vertex], ends.data() + starts[vertex + 1]};
    }
    /// Such a vertex, as the multiplier of a mean value is, comes last and is best left out of any search.
    bool is_dense(Index vertex) const { return starts[vertex + 1] - starts[vertex] > most_neighbours; }

    std::vector<Integer> starts{0};
    std::vector<Index> ends;
    /// For each vertex and the end, the place of its first unknown among the free ones.
    std::vector<Index> first_places;
    Integer most_neighbours = 0;
    /// The share of the matrix's edges that it has in both directions.
    double mirrored_share = 1;
};

} // namespace ritz
