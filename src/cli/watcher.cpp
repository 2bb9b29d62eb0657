#include "cli/watcher.hpp"

#include "base/error.hpp"
#include "base/platform/processes.hpp"

#include <chrono>
#include <csignal>
#include <fmt/core.h>
#include <unistd.h>
#include <utility>

namespace ritz {
namespace {

/// Rung by a signal, and at the end. A handler can reach nothing but a static.
const platform::Doorbell& wake_up() {
    static const platform::Doorbell bell;
    return bell;
}

bool wait_for_wake_up(double seconds) {
    return wake_up().take_ring(static_cast<int>(seconds * 1000));
}

void handle_signals(void (*handler)(int)) {
    std::signal(SIGINT, handler);
    std::signal(SIGTERM, handler);
    // Under `nohup` a hang-up is ignored, and the run goes on.
    struct sigaction hang_up{};
    if (sigaction(SIGHUP, nullptr, &hang_up) == 0 && hang_up.sa_handler != SIG_IGN) std::signal(SIGHUP, handler);
}

} // namespace

Watcher::Watcher(Interpreter& interpreter, const CommandLine& line, ProgressLine* progress)
    : interpreter_(interpreter), line_(line), progress_(progress), profiling_(line.profile) {
    if (wake_up().descriptor() < 0) fail("too many files are open to start the run");
    if (profiling_) interpreter_.start_profile();
    wake_up().clear();
    handle_signals([](int /*signal*/) { wake_up().ring(); });
    thread_ = std::thread([this] { watch(); });
}

Watcher::~Watcher() {
    ended_ = true;
    wake_up().ring();
    thread_.join();
    handle_signals(SIG_DFL);
    if (progress_ != nullptr) progress_->hide();
}

void Watcher::print_profile() const {
    if (progress_ != nullptr) progress_->hide();
    if (profiling_.exchange(false)) std::fputs(interpreter_.end_profile().c_str(), stderr);
}

Ending Watcher::ending_of(const ScriptFailure& failure) const {
    print_profile();
    if (!timed_out_) return {failure.exit_code(), failure.what()};
    return {static_cast<int>(ErrorKind::runtime), fmt::format("{}ritz: error: the time limit of {} s was reached\n",
                                                              failure.what(), line_.time_limit_seconds)};
}

void Watcher::watch() {
    constexpr double tick_seconds = 0.25;
    const auto start = std::chrono::steady_clock::now();
    while (!timed_out_ && !wait_for_wake_up(tick_seconds)) {
        const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
        if (progress_ != nullptr) show_progress(seconds);
        timed_out_ = line_.time_limit_seconds > 0 && seconds >= line_.time_limit_seconds;
    }
    if (!ended_) stop_script();
}

void Watcher::show_progress(double seconds) {
    constexpr double quiet_seconds = 2;
    constexpr double least_work_seconds = 0.02;
    // A script that waits for the keyboard or for a plot is not at work.
    const double earlier = std::exchange(cpu_seconds_, static_cast<double>(std::clock()) / CLOCKS_PER_SEC);
    const std::optional<Place> place = interpreter_.running();
    if (!place || seconds < quiet_seconds || cpu_seconds_ - earlier < least_work_seconds) return progress_->hide();
    const int whole = static_cast<int>(seconds);
    const std::string activity = interpreter_.activity();
    progress_->show(fmt::format("{}:{}  {}:{:02} elapsed{}{}", place->file, place->line, whole / 60, whole % 60,
                                activity.empty() ? "" : "  ", activity));
}

void Watcher::stop_script() {
    constexpr double patience_seconds = 0.5;
    interpreter_.interrupt();
    wait_for_wake_up(patience_seconds);
    if (ended_) return;
    // It is inside a library, such as a long factorisation.
    abandon_run(*line_.settings.job, ending_of({{interpreter_.abandon()}, ScriptFailure::interrupted}));
}

} // namespace ritz
