// The triangles of release 0.1's `buildmesh`, which Gmsh laid out.
#pragma once

#include "mesh/generate/buildmesh.hpp"

namespace ritz::legacy {

/// A DomainFiller.
MeshData fill_domain(const PlaneDomain& domain, const BuildOptions& options);

} // namespace ritz::legacy
