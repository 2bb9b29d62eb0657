// Medit's mesh format, .mesh and .meshb, of which FreeFEM's plane "bamg" files are a dialect.
#pragma once

#include "io/meshes/mesh_import.hpp"

namespace ritz {

/// `content` is binary, or decoded text.
ListedMesh parse_medit(const std::string& path, std::string_view content, MeshKind kind);
std::string format_medit(const Mesh& mesh, bool binary);

} // namespace ritz
