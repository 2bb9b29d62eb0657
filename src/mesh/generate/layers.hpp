// Extrudes a plane mesh along z into layers of tetrahedra.
#pragma once

#include "mesh/core/editing.hpp"

namespace ritz {

/// What stands on one vertex of the plane mesh.
struct LayerColumn {
    double bottom = 0;
    double top = 1;
    /// The part of the layers that it has, from 0 to 1.
    double share = 1;
};

struct LayerLabels {
    /// From the plane mesh's regions.
    LabelMap regions, top, bottom;
    /// From its labels.
    LabelMap sides;
};

/// Vertices are numbered column after column, from the bottom. Each prism is cut by the diagonals through the tops of
/// its columns of highest rank, so neighbours conform. Without `ranks`, those are column_ranks(base). A wall has the
/// normal of its edge. Where `top` is below `bottom`, the cells come out reversed.
MeshData extrude(const Mesh& base, Integer layers, std::span<const LayerColumn> columns, const LayerLabels& labels,
                 std::vector<Index> ranks = {});

} // namespace ritz
