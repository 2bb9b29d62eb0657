#include "base/thread_pool.hpp"

#include "base/platform/threads.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace ritz {
namespace {

/// A count that threads can wait on. std::atomic's own wait would not do: it lists its waiters in a static table,
/// of which each module has a copy, so a change made in one would not wake a thread that waits in another.
class Counter {
public:
    int value() const { return value_; }

    void add(int amount) {
        value_ += amount;
        if (sleepers_ == 0) return;
        const std::lock_guard lock(mutex_);
        changed_.notify_all();
    }

    /// Loops follow each other closely, and waking a sleeping thread takes longer than many of them, so this polls
    /// for a moment first.
    void await_change(int old) {
        using Clock = std::chrono::steady_clock;
        for (const auto deadline = Clock::now() + std::chrono::microseconds(200); Clock::now() < deadline;) {
            if (value_ != old) return;
            std::this_thread::yield();
        }
        std::unique_lock lock(mutex_);
        ++sleepers_;
        changed_.wait(lock, [&] { return value_ != old; });
        --sleepers_;
    }

private:
    std::atomic<int> value_ = 0;
    std::atomic<int> sleepers_ = 0;
    std::mutex mutex_;
    std::condition_variable changed_;
};

/// One call of run().
class Loop {
public:
    Loop(std::size_t count, const ThreadPool::Task& task) : count_(count), task_(task), failed_task_(count) {}

    void work(int worker) {
        for (std::size_t index = next_++; index < count_; index = next_++) {
            try {
                task_(index, worker);
            } catch (...) {
                next_ = count_;
                const std::lock_guard lock(failure_mutex_);
                if (index < failed_task_) {
                    failed_task_ = index;
                    failure_ = std::current_exception();
                }
            }
        }
    }

    void rethrow_failure() const {
        if (failure_) std::rethrow_exception(failure_);
    }

private:
    std::size_t count_;
    const ThreadPool::Task& task_;
    std::atomic<std::size_t> next_ = 0;
    std::mutex failure_mutex_;
    std::size_t failed_task_;
    std::exception_ptr failure_;
};

} // namespace

class ThreadPool::Workers {
public:
    explicit Workers(int size) {
        try {
            for (int worker = 1; worker < size; ++worker) threads_.emplace_back([this, worker] { serve(worker); });
        } catch (const std::system_error&) {
            // Under a limit on threads or memory, those that started share the work.
        }
    }

    ~Workers() {
        stopping_ = true;
        generation_.add(1);
        for (std::thread& thread : threads_) thread.join();
    }

    /// Waits only for the workers that joined in, so one that is slow to wake delays nothing.
    void share(Loop& loop) {
        loop_ = &loop;
        generation_.add(1);
        loop.work(0);
        loop_ = nullptr;
        while (const int helping = helping_.value()) helping_.await_change(helping);
    }

    /// Guards against a task that calls run().
    std::atomic<bool> in_use = false;

private:
    void serve(int worker) {
        for (int seen = 0; !stopping_;) {
            generation_.await_change(seen);
            seen = generation_.value();
            helping_.add(1);
            if (Loop* loop = loop_) loop->work(worker);
            helping_.add(-1);
        }
    }

    std::atomic<Loop*> loop_ = nullptr;
    Counter generation_;
    Counter helping_;
    std::atomic<bool> stopping_ = false;
    std::vector<std::thread> threads_;
};

ThreadPool::ThreadPool(int size) : size_(size > 0 ? size : platform::available_cores()) {}

ThreadPool::~ThreadPool() = default;

void ThreadPool::run(std::size_t count, const Task& task) {
    const bool worth_sharing = size_ > 1 && count > 1;
    if (worth_sharing && !workers_) workers_ = std::make_unique<Workers>(size_);
    if (!worth_sharing || workers_->in_use.exchange(true)) {
        for (std::size_t index = 0; index < count; ++index) task(index, 0);
        return;
    }
    Loop loop(count, task);
    workers_->share(loop);
    workers_->in_use = false;
    loop.rethrow_failure();
}

} // namespace ritz
