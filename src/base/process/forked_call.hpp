// Calls a library that prints, takes over the signals or may crash, in a copy of this process.
#pragma once

#include <functional>
#include <optional>
#include <string>

namespace ritz {

struct ForkedOutcome {
    /// None if the copy ended before the work returned.
    std::optional<std::string> result;
    /// Its standard output and error, together.
    std::string printed;
    /// The signal that ended it, or zero.
    int signal = 0;
};

/// Waits for `work`, which has no other thread and changes nothing here. Since no program is started, safe mode allows
/// it. `poll` may be empty; it is called now and then, and may throw to stop the work.
ForkedOutcome call_forked(const std::function<std::string()>& work, const std::function<void()>& poll);

} // namespace ritz
