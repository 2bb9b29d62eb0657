// How messages name the parts of a mesh.
#pragma once

#include "mesh/core/mesh.hpp"

namespace ritz {

/// "segment", "triangle" or "tetrahedron".
const char* cell_noun(int dimension);

/// "(1, 0.5)"
std::string describe_point(const Point& point, int space_dimension);

/// "triangle 7, near (1, 0.5),"
std::string describe_cell(const MeshData& mesh, Index cell);

} // namespace ritz
