// Gmsh's MSH format: versions 1, 2 and 4.1, text and binary, of first or second order. Physical groups are the labels.
#pragma once

#include "io/meshes/mesh_import.hpp"

namespace ritz {

bool is_binary_gmsh(std::string_view bytes);

/// `content` is binary, or decoded text.
ListedMesh parse_gmsh(const std::string& path, std::string_view content, const WarningSink& warn);

/// Ends the files that format_gmsh makes.
inline constexpr std::string_view gmsh_signature = "$Comments\nWritten by Ritz 0.2\n$EndComments\n";

/// As text of version 2.2, which is the one that FreeFEM reads.
std::string format_gmsh(const Mesh& mesh);

} // namespace ritz
