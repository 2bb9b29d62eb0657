// The kernel's fence around a process's files, which holds for its libraries too.
#pragma once

#include <filesystem>
#include <vector>

namespace ritz::platform {

/// From now on the process may change only `folder`, read only that, `readable` and what libraries and fonts need,
/// and start no program. Returns false, and changes nothing, on a system without such a fence.
bool confine_to(const std::filesystem::path& folder, const std::vector<std::filesystem::path>& readable);

} // namespace ritz::platform
