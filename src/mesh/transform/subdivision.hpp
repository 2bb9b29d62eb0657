// Meshes made of some of the cells of another, or of pieces of its cells. Pieces follow the order of their cells.
#pragma once

#include "mesh/core/mesh.hpp"

namespace ritz {

/// FreeFEM lists the borders of a plane mesh by their owners, and in space those of the cut before the others.
enum class BorderOrder { cut_last, as_freefem };

/// The listed cells, which are in increasing order. Where the cut makes a new boundary, it gets `label`.
MeshData submesh(const Mesh& mesh, std::span<const Index> cells, int label, BorderOrder order = BorderOrder::cut_last);

/// Cuts each edge into `parts`, and so each cell into parts ^ dimension. The pieces of a curved cell follow it.
MeshData split_uniformly(const Mesh& mesh, Integer parts);

/// The same cut, with the vertices and the cells in FreeFEM's order.
MeshData split_as_freefem(const Mesh& mesh, Integer parts);

/// Joins the centre of each cell to its vertices and, if `facets_too`, to the centres of its facets.
MeshData split_at_centres(const Mesh& mesh, bool facets_too);

/// Cuts each triangle of a plane mesh into about parts[cell] ^ 2. An edge is cut as the finer of its sides asks.
MeshData split_triangles(const Mesh& mesh, std::span<const Integer> parts);

/// The same, with FreeFEM's numbers if all the triangles are cut alike.
MeshData split_triangles_as_freefem(const Mesh& mesh, std::span<const Integer> parts);

/// Halves each inner edge of a straight plane mesh that has both its ends on borders.
void split_spanning_edges(MeshData& mesh);

} // namespace ritz
