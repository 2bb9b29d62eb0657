// The mesh files of release 0.1, which turned no edge and listed inner faces the other way round (mesh_sides.hpp).
#pragma once

#include "io/meshes/mesh_file.hpp"

namespace ritz::legacy {

/// Reads by the present rules, unless the file shows that release 0.1 wrote it.
MeshPtr read_mesh_of_any_release(const std::string& path, MeshKind kind, const WarningSink& warn,
                                 ReadingOptions options);

/// Reads as release 0.1 did, unless the file shows that a later one wrote it.
MeshPtr read_mesh_as_0_1(const std::string& path, MeshKind kind, const WarningSink& warn, ReadingOptions options);

void write_mesh_as_0_1(const MeshPtr& mesh, const std::string& path, const WarningSink& warn);

} // namespace ritz::legacy
