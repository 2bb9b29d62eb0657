// The degrees of freedom of one scalar element of a space, as the nodes that multigrid works on.
#pragma once

#include "algebra/blocks/system_model.hpp"
#include "fem/space/space.hpp"
#include "fem/workspace.hpp"

namespace ritz {

class ElementNodes {
public:
    /// From the cache, if they were asked for lately.
    static std::shared_ptr<const ElementNodes> of(Workspace& workspace, const SpacePart& part);

    ElementNodes(const SpacePart& part, ThreadPool& pool);

    const NodeSet& set() const { return set_; }
    /// For each node, the unknown that a part of the same element has there.
    Index unknown_at(Index node, const SpacePart& part) const;
    /// SystemModel::mobility. `part` is the one that these were made from.
    std::vector<double> mobility(const SpacePart& part, std::span<const double> speeds) const;

private:
    /// Where a node is first met.
    struct Use {
        Index cell = 0;
        int local = 0;
    };

    void number_nodes(const SpacePart& part, std::span<const Index> vertex_ranks);
    void add_integrals(const SpacePart& part);
    std::array<double, 4> shares_of_corners(const SpacePart& part, Use use) const;
    void add_linear(const SpacePart& part, std::span<const Index> vertex_ranks, ThreadPool& pool);

    NodeSet set_;
    std::vector<Use> uses_;
    /// For each degree of freedom of the space, its node or no_index.
    std::vector<Index> nodes_;
    /// Of each reference function, its mean and that of its square.
    std::vector<double> means_, mean_squares_;
};

} // namespace ritz
