// The option `periodic=[[2, y], [4, y]]` of `fespace` and `adaptmesh`.
#pragma once

#include "compile/compiler.hpp"
#include "fem/space/space.hpp"
#include "mesh/core/kind.hpp"

namespace ritz {

struct PeriodicSyntax {
    NodePtr label;
    std::vector<NodePtr> coordinates;
};

/// Two sides for each pair.
std::vector<PeriodicSyntax> compile_periodic(Compiler& compiler, const Node& list, MeshKind kind);

std::vector<PeriodicPair> trace_periodic(Tracer& tracer, std::span<const PeriodicSyntax> sides, const Mesh& mesh);

} // namespace ritz
