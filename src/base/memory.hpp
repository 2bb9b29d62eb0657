// Refuses requests that cannot fit in memory, before anything is allocated.
#pragma once

#include <string_view>

namespace ritz {

/// The most that this process could hold: the machine's memory, or less under a limit.
double memory_limit_bytes();

/// Throws an Error that names `what` ("an array of 5e12 entries") if `bytes` is beyond that limit.
void require_memory(double bytes, std::string_view what);

} // namespace ritz
