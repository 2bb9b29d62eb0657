// The thread that looks on while a script runs: it answers Ctrl-C, and shows progress.
#pragma once

#include "api/ritz.hpp"
#include "cli/progress_line.hpp"

#include <atomic>
#include <thread>

namespace ritz {

/// One at a time, as signals belong to the process.
class Watcher {
public:
    /// `progress` may be null.
    Watcher(Interpreter& interpreter, ProgressLine* progress);
    Watcher(const Watcher&) = delete;
    Watcher& operator=(const Watcher&) = delete;
    ~Watcher();

private:
    void watch();
    void show_progress(double seconds);
    void stop_script();

    Interpreter& interpreter_;
    ProgressLine* progress_;
    double cpu_seconds_ = 0;
    std::atomic<bool> ended_ = false;
    std::thread thread_;
};

} // namespace ritz
