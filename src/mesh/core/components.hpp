// The connected pieces of a mesh.
#pragma once

#include "mesh/core/mesh.hpp"

namespace ritz {

struct MeshPieces {
    Index count = 0;
    /// For each cell or vertex. Pieces are numbered as they are first met.
    std::vector<Index> numbers;
};

/// Cells are joined by their facets or, if `by_vertices`, by their vertices too.
MeshPieces pieces_of_cells(const Mesh& mesh, bool by_vertices);
MeshPieces pieces_of_vertices(const Mesh& mesh);

} // namespace ritz
