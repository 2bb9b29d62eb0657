// The four kinds of mesh that scripts and files tell apart.
#pragma once

namespace ritz {

/// In the order of ElementName::components.
enum class MeshKind { curve, plane, solid, surface };

inline int cell_dimension(MeshKind kind) {
    return kind == MeshKind::curve ? 1 : kind == MeshKind::solid ? 3 : 2;
}

} // namespace ritz
