// Numbers the degrees of freedom of a space on subdomains across all ranks.
#pragma once

#include "fem/space/space.hpp"
#include "parallel/numbering.hpp"
#include "parallel/subdomain.hpp"

namespace ritz {

/// A degree of freedom belongs to the lowest rank that owns one of its cells. That rank has all of its cells, so its
/// row of a local matrix, and its entry of a local right side, are complete. All ranks of the subdomain call it.
Numbering number_space(const Subdomain& subdomain, const Space& space);

/// The number of each vertex across the ranks, by the same rule.
std::vector<Index> number_vertices(const Subdomain& subdomain, const Mesh& mesh);

} // namespace ritz
