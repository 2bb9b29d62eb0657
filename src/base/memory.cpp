#include "base/memory.hpp"

#include "base/error.hpp"

#include <algorithm>
#include <fstream>
#include <sys/resource.h>
#include <unistd.h>

namespace ritz {

double memory_limit_bytes() {
    double limit = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    // Linux does not enforce the last of these, but it says how much the process was meant to have.
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA, RLIMIT_RSS}) {
        rlimit cap{};
        if (getrlimit(resource, &cap) == 0 && cap.rlim_cur != RLIM_INFINITY)
            limit = std::min(limit, static_cast<double>(cap.rlim_cur));
    }
    if (double container = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> container)
        limit = std::min(limit, container);
    return limit;
}

void require_memory(double bytes, std::string_view what) {
    constexpr double too_small_to_ask = 64e6;
    if (bytes < too_small_to_ask) return;
    const double limit = memory_limit_bytes();
    if (!(bytes <= limit))
        fail("{} would need {:.3g} GB of memory, and there are {:.3g} GB", what, bytes / 1e9, limit / 1e9);
}

} // namespace ritz
