// What writing and reading VTK's files share, and the reader of the legacy format.
#pragma once

#include "io/meshes/quadratic_nodes.hpp"

namespace ritz {

inline constexpr CellCodes vtk_codes{
    .linear = {1, 3, 5, 10}, .quadratic = {1, 21, 22, 24}, .edges = {{{}, {0}, {2, 0, 1}, {0, 3, 1, 2, 4, 5}}}};

/// The array of a file's cells that holds their regions and labels.
inline constexpr std::string_view vtk_label_array = "Label";

/// The second line of the legacy files that Ritz writes.
inline constexpr std::string_view vtk_signature = "Written by Ritz 0.2\n";

bool is_binary_vtk(std::string_view bytes);

/// An unstructured grid. `content` is binary, or decoded text. `label_array` names the cells' labels.
ListedMesh parse_vtk(const std::string& path, std::string_view content, std::string_view label_array,
                     const WarningSink& warn);

} // namespace ritz
