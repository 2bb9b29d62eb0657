// The sides of borders in the meshes that a script makes: by FreeFEM's rules, or under `--release 0.1` by that one's.
#pragma once

#include "mesh/core/mesh.hpp"

namespace ritz {

class Session;

bool meshes_as_0_1(const Session& session);

/// What an operation that makes a mesh from another starts from.
MeshPtr mesh_operand(const Session& session, const MeshPtr& mesh);

/// What it ends with, if it may have changed the regions of a solid or which of its faces are inner ones.
MeshData with_settled_faces(const Session& session, MeshData mesh);

} // namespace ritz
