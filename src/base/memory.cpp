#include "base/memory.hpp"

#include "base/error.hpp"
#include "base/platform/memory.hpp"

namespace ritz {

double memory_limit_bytes() {
    return platform::memory_limit();
}

void require_memory(double bytes, std::string_view what) {
    constexpr double too_small_to_ask = 64e6;
    if (bytes < too_small_to_ask) return;
    const double limit = memory_limit_bytes();
    if (!(bytes <= limit))
        fail("{} would need {:.3g} GB of memory, and there are {:.3g} GB", what, bytes / 1e9, limit / 1e9);
}

} // namespace ritz
