#include "algebra/multigrid/aggregation.hpp"

namespace ritz {
namespace {

class Aggregator {
public:
    Aggregator(const BlockMatrix& matrix, std::span<const Point> positions, ThreadPool& pool)
        : positions_(positions), pool_(pool), nodes_(matrix.row_count()), aggregates_(matrix.row_count(), no_index) {
        const BlockMatrix symmetric = sum(matrix, 1, transpose(matrix, pool), pool);
        for_each_node(size(), pool, [&](Index node) { find_reach(symmetric, node); });
        strong_ = {size(), size(), {}, pool, [&](Index node, RowSum& row) { find_strong(symmetric, node, row); }};
    }

    Coarsening run() {
        for (Index node = 0; node < size(); ++node)
            if (is_root(node)) found_aggregate(node);
        const std::vector<Index> first_members = aggregates_;
        for_each_node(size(), pool_, [&](Index node) { join_neighbour(node, first_members); });
        for (Index node = 0; node < size(); ++node)
            if (aggregates_[node] == no_index && nodes_[node].least_strength > 0) found_aggregate(node);
        return {{size(), count_, {}, pool_, [&](Index node, RowSum& row) { add_weights(node, row); }}, centres()};
    }

private:
    struct Node {
        /// The distance to its nearest neighbour.
        double spacing = HUGE_VAL;
        /// Of a strong coupling; 0 if it has none.
        double least_strength = 0;
        /// What ties it to a condition or to a mass: the sum of its row.
        double ground = 0;
    };

    Index size() const { return static_cast<Index>(nodes_.size()); }

    void find_reach(const BlockMatrix& matrix, Index node) {
        matrix.for_each_in_row(node, [&](Index other, const double* /*entry*/) {
            const double distance = length(positions_[other] - positions_[node]);
            if (distance > 0) nodes_[node].spacing = std::min(nodes_[node].spacing, distance);
        });
    }

    /// In a stretched cell, large entries of both signs join nodes that are far apart, and they cancel.
    bool are_near(Index node, Index other) const {
        constexpr double farthest = 3;
        return length(positions_[other] - positions_[node]) <=
               farthest * std::max(nodes_[node].spacing, nodes_[other].spacing);
    }

    void find_strong(const BlockMatrix& matrix, Index node, RowSum& row) {
        constexpr double strong_share = 0.2;
        constexpr double dominated = 0.1;
        double diagonal = 0, total = 0, pull = 0, strongest = 0;
        matrix.for_each_in_row(node, [&](Index other, const double* entry) {
            total += *entry;
            if (other == node) diagonal = *entry;
            if (other == node || *entry >= 0 || !are_near(node, other)) return;
            pull -= *entry;
            strongest = std::max(strongest, -*entry);
        });
        if (!(diagonal > 0 && pull > dominated * diagonal)) return;
        nodes_[node].least_strength = strong_share * strongest;
        nodes_[node].ground = std::max(total, 0.0);
        matrix.for_each_in_row(node, [&](Index other, const double* entry) {
            if (other != node && -*entry >= strong_share * strongest && are_near(node, other)) *row.at(other) = -*entry;
        });
    }

    /// Calls `visit` with the neighbours that find the coupling strong too.
    template <class Visitor>
    void for_each_partner(Index node, const Visitor& visit) const {
        strong_.for_each_in_row(node, [&](Index other, const double* strength) {
            if (const double least = nodes_[other].least_strength; least > 0 && *strength >= least) visit(other);
        });
    }

    bool is_root(Index node) const {
        if (aggregates_[node] != no_index) return false;
        int free = 0, taken = 0;
        for_each_partner(node, [&](Index other) { ++(aggregates_[other] == no_index ? free : taken); });
        return free > 0 && taken == 0;
    }

    void found_aggregate(Index root) {
        aggregates_[root] = count_;
        for_each_partner(root, [&](Index other) {
            if (aggregates_[other] == no_index) aggregates_[other] = count_;
        });
        ++count_;
    }

    void join_neighbour(Index node, const std::vector<Index>& first_members) {
        if (first_members[node] != no_index) return;
        double strongest = 0;
        strong_.for_each_in_row(node, [&](Index other, const double* strength) {
            if (first_members[other] == no_index || *strength <= strongest) return;
            strongest = *strength;
            aggregates_[node] = first_members[other];
        });
    }

    /// A step of Jacobi's method, with the strong couplings alone, from the aggregates' characteristic functions.
    void add_weights(Index node, RowSum& row) const {
        constexpr double step = 0.75;
        if (aggregates_[node] == no_index) return;
        double total = nodes_[node].ground;
        strong_.for_each_in_row(node, [&](Index /*other*/, const double* strength) { total += *strength; });
        *row.at(aggregates_[node]) = 1 - step;
        strong_.for_each_in_row(node, [&](Index other, const double* strength) {
            if (aggregates_[other] != no_index) *row.at(aggregates_[other]) += step * *strength / total;
        });
    }

    std::vector<Point> centres() const {
        std::vector<Point> centres(count_);
        std::vector<double> sizes(count_);
        for (Index node = 0; node < size(); ++node)
            if (const Index own = aggregates_[node]; own != no_index)
                centres[own] = centres[own] + (1 / ++sizes[own]) * (positions_[node] - centres[own]);
        return centres;
    }

    std::span<const Point> positions_;
    ThreadPool& pool_;
    std::vector<Node> nodes_;
    BlockMatrix strong_;
    std::vector<Index> aggregates_;
    Index count_ = 0;
};

} // namespace

Coarsening aggregate(const BlockMatrix& matrix, std::span<const Point> positions, ThreadPool& pool) {
    RITZ_ASSERT(matrix.shape().size() == 1 && matrix.row_count() == std::ssize(positions));
    return Aggregator(matrix, positions, pool).run();
}

} // namespace ritz
