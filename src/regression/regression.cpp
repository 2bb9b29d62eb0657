#include "regression/regression.hpp"

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/platform/processes.hpp"
#include "regression/reports.hpp"

#include <algorithm>
#include <csignal>
#include <list>

namespace ritz {
namespace {

using namespace regression;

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

void print(const Outcome& outcome) {
    std::string line = fmt::format("{:8} {:7.2f} s  {}{}{}", word_for(outcome.verdict), outcome.seconds,
                                   outcome.script->name, outcome.reason.empty() ? "" : ": ", outcome.reason);
    // A script's words must not steer the terminal.
    std::replace_if(line.begin(), line.end(), [](unsigned char byte) { return byte < ' '; }, ' ');
    std::puts(line.c_str());
    std::fflush(stdout);
}

/// In the order of the scripts. None after Ctrl-C.
std::optional<std::vector<Outcome>> run_scripts(const Plan& plan) {
    constexpr int tick_milliseconds = 10;
    const StopRequests stop;
    std::vector<Outcome> outcomes(plan.scripts.size());
    std::list<Trial> trials;
    for (auto next = plan.scripts.begin(); next != plan.scripts.end() || !trials.empty();) {
        if (stop.any()) return {};
        for (; next != plan.scripts.end() && std::ssize(trials) < plan.jobs; ++next) {
            if (const std::optional<Outcome> refused = refusal(*next, plan))
                print(outcomes[next - plan.scripts.begin()] = *refused);
            else
                trials.emplace_back(*next, plan);
        }

        std::vector<const ChildProcess*> processes;
        for (const Trial& trial : trials) processes.push_back(&trial.process());
        ChildProcess::wait_for_output(processes, tick_milliseconds);
        trials.remove_if([&](Trial& trial) {
            std::optional<Outcome> outcome = trial.advance();
            if (!outcome) return false;
            print(*outcome);
            outcomes[outcome->script - plan.scripts.data()] = *outcome;
            return true;
        });
    }
    return outcomes;
}

} // namespace

int run_regression(const std::vector<std::string>& arguments) {
    constexpr int interrupted_exit_code = 130;
    const Plan plan = read_plan(arguments);
    const std::optional<std::vector<Outcome>> outcomes = run_scripts(plan);
    if (!outcomes) return interrupted_exit_code;
    std::puts(summary(*outcomes).c_str());
    if (!plan.junit_file.empty()) write_file(plan.junit_file, junit_report(plan.subject, *outcomes));
    if (!plan.html_file.empty()) write_file(plan.html_file, html_report(plan.subject, *outcomes));
    return count_of(Verdict::failed, *outcomes) == 0 ? 0 : 1;
}

} // namespace ritz
