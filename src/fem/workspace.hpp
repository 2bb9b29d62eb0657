// What one interpreter keeps between calls into this folder: its threads, its ranks, and results that may be asked for
// again.
#pragma once

#include "base/cache.hpp"
#include "base/error.hpp"
#include "base/team.hpp"
#include "base/thread_pool.hpp"

#include <memory>
#include <set>
#include <string>

namespace ritz {

/// For one thread at a time. A callback may use it while an evaluation is under way.
class Workspace {
public:
    /// `poll` is called now and then in long loops, from any thread, and may throw to stop them.
    Workspace(ThreadPool& threads, const Team& team, WarningSink warn = {}, std::function<void()> poll = {});
    Workspace(const Workspace&) = delete;
    Workspace& operator=(const Workspace&) = delete;

    ThreadPool& threads() const { return threads_; }
    const Team& team() const { return team_; }
    Cache& cache() { return cache_; }
    void warn_once(const std::string& message);
    void poll() const {
        if (poll_) poll_();
    }

private:
    ThreadPool& threads_;
    const Team& team_;
    WarningSink warn_;
    std::function<void()> poll_;
    std::set<std::string> warnings_;
    Cache cache_;
};

} // namespace ritz
