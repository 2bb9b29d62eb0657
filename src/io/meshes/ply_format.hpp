// Surfaces in Stanford's polygon format, which scanners and modelling programs write.
#pragma once

#include "base/error.hpp"
#include "mesh/core/mesh.hpp"

namespace ritz {

/// Triangles and quadrangles, as text or bytes. A face's `flags` is its region. Errors name the file and the place.
MeshPtr read_ply(const std::string& path, const WarningSink& warn);

void write_ply(const std::string& path, const Mesh& surface, bool binary, bool single_precision);

} // namespace ritz
