// FreeFEM's choice among the sets of functionals that give one element. Scripts see it, in the entries of `u[]`.
#pragma once

#include "element/definition.hpp"

#include <optional>

namespace ritz {

/// The families state functionals by one rule for all dimensions and degrees. Where FreeFEM has the element, and takes
/// other combinations of them or another order, this gives those. Nothing if they are the same.
std::optional<ElementDefinition> in_freefem_convention(const ElementDefinition& definition, int space_dimension);

} // namespace ritz
