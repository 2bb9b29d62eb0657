// FreeFEM turns some inner edges of a plane mesh when it saves it, and turns them back when it reads it. So that each
// program finds the same sides in the other's files, Ritz does as FreeFEM 4.9 and 4.13 do.
#pragma once

#include "mesh/core/mesh.hpp"

namespace ritz {

/// Also directs the outer edges, and appends those outer edges and edges between regions that are not listed.
void turn_for_saving(MeshData& mesh);

/// The same, except for a label whose inner edges run head to tail and would no longer: no turn has made those.
void turn_after_reading(MeshData& mesh);

/// Whether one of these borders starts and the other ends at each vertex where just two of them meet.
bool run_head_to_tail(const MeshData& mesh, std::span<const Index> borders);

} // namespace ritz
