// What a long step of the running statement is doing, for another thread to show.
#pragma once

#include "runtime/session.hpp"

#include <mutex>

namespace ritz {

class Activity : public Service {
public:
    explicit Activity(Session& /*session*/) {}

    void set(const std::string& text) {
        const std::lock_guard lock(mutex_);
        text_ = text;
    }
    /// Empty between such steps.
    std::string text() const {
        const std::lock_guard lock(mutex_);
        return text_;
    }

private:
    mutable std::mutex mutex_;
    std::string text_;
};

} // namespace ritz
