// Adds the time for which it lives to a total.
#pragma once

#include <chrono>

namespace ritz {

class Stopwatch {
public:
    /// In seconds. Whatever the total gains meanwhile is part of that time.
    explicit Stopwatch(double& total) : total_(total), before_(total) {}
    Stopwatch(const Stopwatch&) = delete;
    Stopwatch& operator=(const Stopwatch&) = delete;
    ~Stopwatch() {
        total_ = before_ + std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    }

private:
    double& total_;
    double before_;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

} // namespace ritz
