// Remembers which of a script's meshes are subdomains.
#pragma once

#include "parallel/subdomain.hpp"
#include "runtime/session.hpp"
#include "values/mesh/mesh.hpp"

namespace ritz {

/// Null for a mesh that was not distributed. A variable stays distributed when its mesh is moved or relabelled.
std::shared_ptr<const Subdomain> find_subdomain(Session& session, const MeshValue& mesh);

/// The mesh without the cells that other ranks own.
MeshPtr own_part(const MeshPtr& mesh, const Subdomain& subdomain);

} // namespace ritz
