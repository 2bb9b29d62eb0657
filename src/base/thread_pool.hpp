// The threads that share out loops over cells, points and rows.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace ritz {

class ThreadPool {
public:
    /// `worker` is below size(), and no two tasks run at once with the same one: it indexes scratch space.
    using Task = std::function<void(std::size_t task, int worker)>;

    /// Zero asks for one thread a core. Threads start on first use, so a small script never pays for them.
    explicit ThreadPool(int size = 0);
    ThreadPool(const ThreadPool&) = delete;
    ThreadPool& operator=(const ThreadPool&) = delete;
    ~ThreadPool();

    /// Counts the calling thread, which is worker 0.
    int size() const { return size_; }

    /// Runs tasks 0 to count - 1, started in that order, and waits for them. If some throw, rethrows from the
    /// lowest. Called from inside a task, it runs them all on that thread, as worker 0.
    void run(std::size_t count, const Task& task);

private:
    class Workers;
    int size_;
    std::unique_ptr<Workers> workers_;
};

} // namespace ritz
