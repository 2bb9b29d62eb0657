// Release 0.1 gave an inner face to the tetrahedron that its right-hand normal enters, and held no vote. Its operations
// are had again by listing the faces of their operands its way, and those of their results the present way.
#pragma once

#include "mesh/generate/layers.hpp"

namespace ritz::legacy {

/// From either way of listing them to the other. Only a solid changes.
void reverse_inner_faces(MeshData& mesh);
/// The same mesh, if it has no inner face.
MeshPtr with_inner_faces_reversed(const MeshPtr& mesh);

/// With the diagonals that the vertices' numbers give, and the faces listed its way.
MeshData extrude_as_0_1(const Mesh& base, Integer layers, std::span<const LayerColumn> columns,
                        const LayerLabels& labels);

} // namespace ritz::legacy
