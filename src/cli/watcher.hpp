// The thread that looks on while a script runs: it answers Ctrl-C, keeps the time limit, and shows progress
// and the profile.
#pragma once

#include "api/ritz.hpp"
#include "cli/command_line.hpp"
#include "cli/parallel_run.hpp"
#include "cli/progress_line.hpp"

#include <atomic>
#include <thread>

namespace ritz {

/// One at a time, as signals belong to the process.
class Watcher {
public:
    Watcher(Interpreter& interpreter, const CommandLine& line, ProgressLine* progress = nullptr);
    Watcher(const Watcher&) = delete;
    Watcher& operator=(const Watcher&) = delete;
    ~Watcher();

    /// Ends the profile, if one was asked for.
    void print_profile() const;
    /// Does that too, and says why the script failed.
    Ending ending_of(const ScriptFailure& failure) const;

private:
    void watch();
    void show_progress(double seconds);
    void stop_script();

    Interpreter& interpreter_;
    const CommandLine& line_;
    ProgressLine* progress_;
    double cpu_seconds_ = 0;
    /// Both threads may come to print it.
    mutable std::atomic<bool> profiling_;
    std::atomic<bool> timed_out_ = false;
    std::atomic<bool> ended_ = false;
    std::thread thread_;
};

} // namespace ritz
