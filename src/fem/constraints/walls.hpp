// Tells the kinks of a mesh that stand for a smooth wall from its true corners.
#pragma once

#include "mesh/core/mesh.hpp"

#include <map>

namespace ritz {

/// A border, at one of its nodes.
struct WallSide {
    int label = 0;
    Point normal;
    /// Its measure or, if it is curved, that of its tangent at the node.
    double measure = 0;
    /// It has cells on both sides, so its normal may point either way.
    bool is_inner = false;
};

double tangent_measure(const Mesh& mesh, CellFacet facet, const Point& reference);

/// Two sides meet at a corner if their normals are more than 40 degrees apart. Those of two labels also do if they turn
/// far more than either label does anywhere along itself, as two straight walls do.
class Walls {
public:
    /// Takes note of the sides of one node. All the nodes come before any question.
    void observe(std::span<const WallSide> sides);

    /// For each side of a node, the first of those that form one smooth wall with it.
    std::vector<Index> smooth_parts(std::span<const WallSide> sides) const;

private:
    double bend_of(int label) const;

    /// For each label, the largest angle between its sides that is no corner.
    std::map<int, double> bends_;
};

} // namespace ritz
