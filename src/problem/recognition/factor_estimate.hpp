// Foresees the size of a factorisation from the mesh and the elements, at a small part of the cost of planning it.
#pragma once

#include "algebra/blocks/system_model.hpp"
#include "fem/space/space.hpp"
#include "fem/workspace.hpp"

namespace ritz {

/// Of a matrix that couples all the unknowns of each cell. The spaces have one mesh.
FactorSize estimate_factors(Workspace& workspace, std::span<const SpacePtr> spaces);

} // namespace ritz
