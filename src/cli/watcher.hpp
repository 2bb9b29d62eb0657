// The thread that looks on while a script runs: it answers Ctrl-C, keeps the time limit and shows progress.
#pragma once

#include "api/ritz.hpp"
#include "cli/parallel_run.hpp"
#include "cli/progress_line.hpp"

#include <atomic>
#include <thread>

namespace ritz {

/// One at a time, as signals belong to the process.
class Watcher {
public:
    /// `progress` may be null, and the limit zero for none.
    Watcher(Interpreter& interpreter, ProgressLine* progress, double time_limit_seconds);
    Watcher(const Watcher&) = delete;
    Watcher& operator=(const Watcher&) = delete;
    ~Watcher();

    /// Says why the script failed.
    Ending ending_of(const ScriptFailure& failure) const;

private:
    void watch();
    void show_progress(double seconds);
    void stop_script();

    Interpreter& interpreter_;
    ProgressLine* progress_;
    double time_limit_seconds_;
    double cpu_seconds_ = 0;
    std::atomic<bool> timed_out_ = false;
    std::atomic<bool> ended_ = false;
    std::thread thread_;
};

} // namespace ritz
