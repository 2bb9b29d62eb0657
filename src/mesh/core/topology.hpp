// Finds which cells share an edge or a face. Entities are sorted into one bucket for each lowest vertex, which
// takes linear time and one index of scratch space for each, where a hash map would take several times both.
#pragma once

#include "mesh/core/mesh.hpp"

#include <array>

namespace ritz {

/// The vertices of a point, an edge or a triangle, padded with no_index.
using Corners = std::array<Index, 3>;

/// In the order that the cell gives them.
Corners entity_corners(const MeshData& mesh, Index cell, int entity_dimension, int entity);
Corners border_corners(const MeshData& mesh, Index border);

/// The vertices of a facet, in the order that follows the orientation of its cell.
inline Corners facet_corners(const MeshData& mesh, CellFacet facet) {
    return entity_corners(mesh, facet.cell, mesh.dimension - 1, facet.facet);
}

/// Equal for the same vertices in any order.
Corners sorted(Corners corners);

/// Whether two orderings of the same vertices face the same way.
bool same_orientation(const Corners& a, const Corners& b);

/// Numbers entities in the order in which the cells first meet them; vertices and cells keep their own numbers.
Entities number_entities(const MeshData& mesh, int entity_dimension);

/// See Mesh::neighbours. Where more than two cells meet, as on a branching surface, they form a ring.
std::vector<CellFacet> find_neighbours(const MeshData& mesh);

/// See Mesh::border_facets. A border that is no facet gets no cell.
std::vector<CellFacet> find_border_facets(const MeshData& mesh);

/// Gives `label` to each facet of the boundary that is not yet a border.
void add_missing_borders(MeshData& mesh, int label);

} // namespace ritz
