// The reader of VTK's XML format for unstructured grids, .vtu.
#pragma once

#include "io/meshes/mesh_import.hpp"

namespace ritz {

/// Whether raw bytes are appended to the XML.
bool is_binary_vtu(std::string_view bytes);

/// `content` is binary, or decoded text. `label_array` names the cells' labels. Pieces are joined without merging.
ListedMesh parse_vtu(const std::string& path, std::string_view content, std::string_view label_array,
                     const WarningSink& warn);

} // namespace ritz
