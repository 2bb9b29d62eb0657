// What the script's thread and the windows' thread share about one window.
#pragma once

#include "plot/history.hpp"

#include <atomic>

namespace ritz::plot {

enum class ScriptState { running, paused, finished };

struct Channel {
    History history;
    /// The script sets it to wait, and the window sets it back to `running` when the user goes on.
    std::atomic<ScriptState> script = ScriptState::running;
    std::atomic<bool> closed = false;
};

} // namespace ritz::plot
