// Warns where `N` is read at points that lie on no facet.
#pragma once

#include "fem/kernel/sites.hpp"

namespace ritz {

/// Some of the `roots` may be absent.
void warn_if_normal_is_missing(Workspace& workspace, const Graph& graph, std::span<const Symbol> roots,
                               const SiteLayout& layout);

} // namespace ritz
