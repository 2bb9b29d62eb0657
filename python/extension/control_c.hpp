// Lets Ctrl-C stop a script. Python's own handler only sets a flag, which nothing reads while the script runs.
#pragma once

#include <atomic>
#include <csignal>
#include <pybind11/pybind11.h>
#include <ritz/ritz.hpp>

namespace ritz::python {

/// While it lives, SIGINT interrupts the interpreter, and then reaches Python as usual. For the main thread, where
/// they nest if a script calls a function that runs another.
class ControlC {
public:
    explicit ControlC(Interpreter& interpreter) : interpreter_(interpreter), outer_(innermost()) {
        sigaction(SIGINT, nullptr, &earlier_);
        innermost() = this;
        const auto handler = earlier_.sa_handler;
        is_installed_ =
            handler != SIG_IGN && handler != SIG_DFL && handler != handle && (earlier_.sa_flags & SA_SIGINFO) == 0;
        if (!is_installed_) return;
        struct sigaction own = earlier_;
        own.sa_handler = handle;
        sigaction(SIGINT, &own, nullptr);
    }
    ControlC(const ControlC&) = delete;
    ControlC& operator=(const ControlC&) = delete;
    ~ControlC() {
        // A function that the script called may have set a handler of its own.
        struct sigaction now{};
        if (is_installed_ && sigaction(SIGINT, nullptr, &now) == 0 && now.sa_handler == handle)
            sigaction(SIGINT, &earlier_, nullptr);
        innermost() = outer_;
    }

private:
    /// A handler can reach nothing but a static.
    static std::atomic<ControlC*>& innermost() {
        static std::atomic<ControlC*> guard = nullptr;
        return guard;
    }

    static void handle(int /*signal*/) {
        for (const ControlC* guard = innermost(); guard != nullptr; guard = guard->outer_)
            guard->interpreter_.interrupt();
        PyErr_SetInterrupt();
    }

    Interpreter& interpreter_;
    ControlC* outer_;
    struct sigaction earlier_{};
    bool is_installed_ = false;
};

} // namespace ritz::python
