// Orders vertices greedily, taking next the one with the fewest neighbours. It is the best order for
// a small graph, and for the small parts that dissection leaves.
#pragma once

#include "algebra/ordering/adjacency.hpp"

namespace ritz {

/// The approximate degrees are those of Amestoy, Davis and Duff (1996).
/// An eliminated vertex becomes an "element", which stands for the clique of its neighbours.
class MinimumDegree {
public:
    explicit MinimumDegree(const Adjacency& graph) : graph_(graph) {}

    /// Rearranges some vertices, none of them dense. Their other neighbours are taken to be eliminated later.
    void order(std::span<Index> vertices);

private:
    struct Node {
        /// In the pool: a variable's elements and then its neighbours, or an element's variables.
        std::size_t start = 0;
        Index length = 0;
        Index element_count = 0;
        /// Zero for what is no longer a variable, and negated for the neighbours of the present pivot.
        Index weight = 0;
        /// The weight of a variable's neighbours, or of an element's variables. Negative for an absorbed element.
        Index degree = 0;
        /// For an element that the pivot `visitor` has met, the weight of its variables outside the pivot's own.
        Index outside = 0;
        Index visitor = no_index;
        /// The variables that are eliminated with it form a ring.
        Index next_twin = 0;
        /// Its place in the lists of the variables of each degree.
        Index previous = no_index;
        Index next = no_index;
    };

    void load(std::span<const Index> vertices);
    std::span<Index> list_of(const Node& node) { return {pool_.data() + node.start, std::size_t(node.length)}; }
    void enqueue(Index variable);
    void dequeue(Index variable);
    void form_element(Index pivot);
    void measure_elements(Index pivot);
    void update_variable(Index variable, Index pivot);
    void merge_twins();
    void join(Index variable, Index twin);
    void finish_element(Index pivot);

    const Adjacency& graph_;
    /// For each vertex of the graph, its node while it has one.
    std::vector<Index> nodes_of_;
    /// The vertex of each node. The first `inner_count_` are to be ordered.
    std::vector<Index> vertices_;
    Index inner_count_ = 0;
    Index weight_left_ = 0;
    std::vector<Node> nodes_;
    std::vector<Index> pool_;
    std::vector<Index> first_of_degree_;
    Index least_degree_ = 0;
    /// The pivot's neighbours, each after a sum of its list.
    std::vector<std::pair<std::uint32_t, Index>> digests_;
    std::vector<Integer> marks_;
    Integer mark_ = 0;
};

} // namespace ritz
