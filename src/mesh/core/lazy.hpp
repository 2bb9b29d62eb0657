// A value that is computed on first use, from any thread, and kept.
#pragma once

#include <atomic>
#include <mutex>
#include <optional>

namespace ritz {

template <class Value>
class Lazy {
public:
    template <class Compute>
    const Value& get(Compute compute) const {
        if (!ready_.load(std::memory_order_acquire)) {
            const std::lock_guard lock(mutex_);
            if (!value_) value_.emplace(compute());
            ready_.store(true, std::memory_order_release);
        }
        return *value_;
    }

private:
    mutable std::atomic<bool> ready_ = false;
    mutable std::mutex mutex_;
    mutable std::optional<Value> value_;
};

} // namespace ritz
