// The first and second derivatives of a function that is known at the vertices of a plane or a solid mesh: those of
// the quadratic that fits it best around each vertex. They are exact for a quadratic, on the boundary too.
#pragma once

#include "mesh/adapt/tensor.hpp"
#include "mesh/core/mesh.hpp"

namespace ritz {

/// For each vertex, those that share a cell with it, in increasing order.
using VertexRings = std::vector<std::vector<Index>>;
VertexRings vertex_rings(const Mesh& mesh);

/// The map after which a patch is round and of unit size, so that neither units nor stretched cells matter.
SymmetricTensor rounding_map(const Mesh& mesh, Index centre, std::span<const Index> patch);

struct FittedDerivatives {
    Point gradient;
    SymmetricTensor hessian;
};

/// A curvature that the vertices cannot show, as across a plate that is one cell thick, is zero.
std::vector<FittedDerivatives> fit_derivatives(const Mesh& mesh, const VertexRings& rings,
                                               std::span<const double> values);

} // namespace ritz
