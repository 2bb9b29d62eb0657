// Meshes a geometry written in Gmsh's language. Such a file is a program, which may exit or crash Gmsh, so another
// process runs it: lib/ritz/mesh-geo.
#pragma once

#include "base/error.hpp"

#include <string>

namespace ritz {

/// Returns the content of a mesh file in Gmsh's format. An order of zero leaves the choice to the file.
std::string mesh_geo_file(const std::string& path, int dimension, int order, const WarningSink& warn);

} // namespace ritz
