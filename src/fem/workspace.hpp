// What one interpreter keeps between calls into this folder: its threads, and results that may be asked for again.
#pragma once

#include "base/error.hpp"
#include "base/thread_pool.hpp"

#include <memory>
#include <set>
#include <string>

namespace ritz {

struct Caches;

/// For one thread at a time. A callback may use it while an evaluation is under way.
class Workspace {
public:
    explicit Workspace(ThreadPool& threads, WarningSink warn = {});
    Workspace(const Workspace&) = delete;
    Workspace& operator=(const Workspace&) = delete;
    ~Workspace();

    ThreadPool& threads() const { return threads_; }
    Caches& caches() const { return *caches_; }
    void warn_once(const std::string& message);

private:
    ThreadPool& threads_;
    WarningSink warn_;
    std::set<std::string> warnings_;
    std::unique_ptr<Caches> caches_;
};

} // namespace ritz
