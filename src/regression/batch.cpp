#include "regression/batch.hpp"

#include "base/platform/processes.hpp"

#include <algorithm>
#include <csignal>
#include <list>

namespace ritz::regression {
namespace {

/// Holds back the signals that end a program, so that the scripts are stopped and their folders removed first.
class StopRequests {
public:
    StopRequests() {
        sigemptyset(&signals_);
        for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) sigaddset(&signals_, signal);
        sigprocmask(SIG_BLOCK, &signals_, &earlier_);
    }
    StopRequests(const StopRequests&) = delete;
    StopRequests& operator=(const StopRequests&) = delete;
    ~StopRequests() { sigprocmask(SIG_SETMASK, &earlier_, nullptr); }

    bool any() const { return platform::take_pending_signal(signals_); }

private:
    sigset_t signals_{}, earlier_{};
};

} // namespace

std::optional<std::vector<Outcome>> run_batch(const Plan& plan, const OutcomeHandler& handle) {
    constexpr int tick_milliseconds = 10;
    const StopRequests stop;
    std::vector<Outcome> outcomes(plan.scripts.size());
    const auto end = [&](Outcome outcome, const std::string& output) {
        Outcome& kept = outcomes[outcome.script - plan.scripts.data()];
        handle(kept = std::move(outcome), output);
    };
    std::list<Trial> trials;
    for (auto next = plan.scripts.begin(); next != plan.scripts.end() || !trials.empty();) {
        if (stop.any()) return {};
        for (; next != plan.scripts.end() && std::ssize(trials) < plan.jobs; ++next) {
            if (const std::optional<Outcome> refused = refusal(*next, plan))
                end(*refused, "");
            else
                trials.emplace_back(*next, plan);
        }

        std::vector<const ChildProcess*> processes;
        for (const Trial& trial : trials) processes.push_back(&trial.process());
        ChildProcess::wait_for_output(processes, tick_milliseconds);
        trials.remove_if([&](Trial& trial) {
            std::optional<Outcome> outcome = trial.advance();
            if (outcome) end(*outcome, trial.output());
            return outcome.has_value();
        });
    }
    return outcomes;
}

void print_line(std::string line) {
    std::replace_if(line.begin(), line.end(), [](unsigned char byte) { return byte < ' '; }, ' ');
    std::puts(line.c_str());
    std::fflush(stdout);
}

} // namespace ritz::regression
