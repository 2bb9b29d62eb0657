// FreeFEM's .msh format, and the older plane formats .am_fmt, .amdba and .ftq. All are numbers in a fixed order.
#pragma once

#include "io/meshes/mesh_import.hpp"
#include "io/scanning/text_scanner.hpp"

namespace ritz {

ListedMesh parse_msh(TextScanner& scanner, MeshKind kind);
ListedMesh parse_am_fmt(TextScanner& scanner);
ListedMesh parse_amdba(TextScanner& scanner);
ListedMesh parse_ftq(TextScanner& scanner);

std::string format_msh(const Mesh& mesh);
std::string format_am_fmt(const Mesh& mesh);
std::string format_amdba(const Mesh& mesh);
std::string format_ftq(const Mesh& mesh);

} // namespace ritz
