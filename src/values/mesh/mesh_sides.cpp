#include "values/mesh/mesh_sides.hpp"

#include "legacy/mesh_sides.hpp"
#include "mesh/core/sides.hpp"
#include "runtime/session.hpp"

namespace ritz {

bool meshes_as_0_1(const Session& session) {
    return session.settings.release == Release::v0_1;
}

MeshPtr mesh_operand(const Session& session, const MeshPtr& mesh) {
    return meshes_as_0_1(session) ? legacy::with_inner_faces_reversed(mesh) : mesh;
}

MeshData with_settled_faces(const Session& session, MeshData mesh) {
    if (meshes_as_0_1(session))
        legacy::reverse_inner_faces(mesh);
    else if (mesh.dimension == 3)
        settle_faces(mesh);
    return mesh;
}

} // namespace ritz
