// Adds spaces and expressions to the keys of the cache.
#pragma once

#include "base/cache.hpp"
#include "symbolic/expression.hpp"

#include <span>

namespace ritz {

void add_spaces(CacheKey& key, std::span<const std::shared_ptr<const Space>> spaces);

/// With the present values of their parameters and coefficients of their fields. Script code forbids reuse.
void add_expressions(CacheKey& key, const Graph& graph, std::span<const Symbol> roots);

} // namespace ritz
