// The four kinds of mesh that scripts and files tell apart.
#pragma once

#include <array>
#include <string_view>

namespace ritz {

/// In the order of ElementName::components.
enum class MeshKind { curve, plane, solid, surface };

inline MeshKind mesh_kind(int dimension, int space_dimension) {
    return dimension == 2 && space_dimension == 3 ? MeshKind::surface : static_cast<MeshKind>(dimension - 1);
}

/// As a script writes it: "meshS".
inline std::string_view type_name(MeshKind kind) {
    return std::array{"meshL", "mesh", "mesh3", "meshS"}[static_cast<int>(kind)];
}

inline int cell_dimension(MeshKind kind) {
    return kind == MeshKind::curve ? 1 : kind == MeshKind::solid ? 3 : 2;
}

} // namespace ritz
