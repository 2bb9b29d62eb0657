// What the script's thread and the windows' thread share.
#pragma once

#include "plot/history.hpp"

#include <atomic>

namespace ritz::plot {

/// The script sets it to wait, and any of its windows sets it back to `running` when the user goes on.
enum class ScriptState { running, paused, finished };

/// One for each window.
struct Channel {
    History history;
    std::atomic<bool> closed = false;

    bool has_window() const { return !closed && history.newest() > 0; }
};

} // namespace ritz::plot
