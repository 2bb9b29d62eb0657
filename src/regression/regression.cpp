#include "regression/regression.hpp"

#include "base/error.hpp"
#include "base/files/files.hpp"
#include "regression/batch.hpp"
#include "regression/marking/sheet.hpp"
#include "regression/reports.hpp"

#include <filesystem>

namespace ritz {
namespace {

using namespace regression;

void record(const Script& script, const std::string& output) {
    if (std::filesystem::exists(script.record) && has_marking_comments(read_text(script.record)) &&
        !has_marking_comments(output))
        fail("`{}` has comments for marking, which would be lost: `--mark` with `--record` renews its values",
             script.record);
    write_file(script.record, output);
}

/// For a script that has ended well.
void judge(const Plan& plan, Outcome& outcome, const std::string& output) {
    const Script& script = *outcome.script;
    try {
        if (plan.record) {
            record(script, output);
            outcome.verdict = Verdict::recorded;
        } else if (plan.expected_folder.empty() && !std::filesystem::exists(script.record)) {
            outcome.verdict = Verdict::ran;
        } else {
            outcome.reason = first_difference(output, read_text(script.record), plan.tolerance).value_or("");
            if (outcome.reason.empty()) outcome.verdict = Verdict::matched;
        }
    } catch (const Error& error) {
        outcome.reason = error.what();
    }
}

} // namespace

int run_regression(const std::vector<std::string>& arguments) {
    const Plan plan = read_plan(arguments);
    const std::optional<std::vector<Outcome>> outcomes =
        run_batch(plan, [&](Outcome& outcome, const std::string& output) {
            if (outcome.reason.empty()) judge(plan, outcome, output);
            print_line(fmt::format("{:8} {:7.2f} s  {}{}{}", word_for(outcome.verdict), outcome.seconds,
                                   outcome.script->name, outcome.reason.empty() ? "" : ": ", outcome.reason));
        });
    if (!outcomes) return interrupted_exit_code;
    std::puts(summary(*outcomes).c_str());
    if (!plan.junit_file.empty()) write_file(plan.junit_file, junit_report(plan.subject, *outcomes));
    if (!plan.html_file.empty()) write_file(plan.html_file, html_report(plan.subject, *outcomes));
    return count_of(Verdict::failed, *outcomes) == 0 ? 0 : 1;
}

} // namespace ritz
