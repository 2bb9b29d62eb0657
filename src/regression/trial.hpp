// One script's run, in a process and a folder of its own, and how it ended.
#pragma once

#include "base/files/temporary_folder.hpp"
#include "base/process/child_process.hpp"
#include "regression/plan.hpp"

#include <chrono>
#include <memory>

namespace ritz::regression {

enum class Verdict {
    /// It ended well, and has no record.
    ran,
    matched,
    recorded,
    failed,
    /// It needs a module that is not installed.
    skipped
};

struct Outcome {
    const Script* script = nullptr;
    Verdict verdict = Verdict::failed;
    /// Why it failed, in one line.
    std::string reason;
    double seconds = 0;
    /// As UTF-8, and without their middle if they are very long.
    std::string output, errors;
    /// A few of its plots, as the bytes of PNG files.
    std::vector<std::string> pictures;
    std::size_t plot_count = 0;
};

/// The outcome of a script that may not run at all.
std::optional<Outcome> refusal(const Script& script, const Plan& plan);

class Trial {
public:
    Trial(const Script& script, const Plan& plan);

    const ChildProcess& process() const { return *process_; }
    /// Takes in what the script has printed. Gives the outcome, still without a verdict, once it has ended or passed a
    /// limit.
    std::optional<Outcome> advance();
    const std::string& output() const { return output_; }

private:
    /// Empty if it ended well.
    std::string trouble(std::optional<int> exit_code, double seconds) const;
    void collect_pictures(Outcome& outcome) const;

    const Script& script_;
    const Plan& plan_;
    TemporaryFolder folder_;
    std::string plot_folder_;
    std::unique_ptr<ChildProcess> process_;
    std::chrono::steady_clock::time_point start_;
    std::string output_, errors_;
};

} // namespace ritz::regression
