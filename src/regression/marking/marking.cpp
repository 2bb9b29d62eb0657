#include "regression/marking/marking.hpp"

#include "base/error.hpp"
#include "base/files/files.hpp"
#include "regression/batch.hpp"
#include "regression/marking/mark_reports.hpp"

#include <algorithm>
#include <random>

namespace ritz {
namespace {

namespace fs = std::filesystem;
using namespace regression;

class Marking {
public:
    explicit Marking(Plan plan) : plan_(std::move(plan)), sheets_(read_sheets(plan_.expected_folder, plan_.tolerance)) {
        std::random_device random;
        secret_ = fmt::format("{:08x}{:08x}", random(), random());
        for (const Sheet& sheet : sheets_) sheet_names_.push_back(sheet.name);
    }

    int mark_class() {
        require_values();
        roll_ = find_students(plan_.subject, plan_.expected_folder, sheet_names_);
        if (!run_scripts()) return interrupted_exit_code;
        for (const StudentMarks& marks : marks_) {
            const std::string reasons = marks.reasons();
            print_line(
                fmt::format("{:5g}  {}{}{}", marks.mark(), marks.student->name, reasons.empty() ? "" : ": ", reasons));
        }
        for (const std::string& name : roll_.left_out)
            if (!is_report(name))
                print_line(fmt::format("`{}` is left out: it is not a student's folder or script", name));
        print_line(summary(sheets_, marks_));
        if (!plan_.csv_file.empty()) write_file(plan_.csv_file, csv_marks(sheets_, marks_));
        if (!plan_.html_file.empty()) write_file(plan_.html_file, html_marks(plan_.subject, sheets_, marks_));
        return 0;
    }

    /// Gives every check the value that the teacher's own script has, and keeps the rest of the record.
    int record_solution() {
        if (!fs::is_regular_file(plan_.subject))
            throw Error(fmt::format("`{}` is not a script", plan_.subject),
                        "`--mark SOLUTION.edp --record` takes the values of a record from your own solution");
        const fs::path script = plan_.subject;
        if (sheets_.size() > 1) std::erase_if(sheets_, [&](const Sheet& sheet) { return sheet.name != script.stem(); });
        if (sheets_.empty()) fail("`{}` has no record `{}.expected`", plan_.expected_folder, script.stem().string());
        sheet_names_ = {sheets_.front().name};
        roll_.students = {{"solution", {{script, sheets_.front().name + ".edp"}}}};
        if (!run_scripts()) return interrupted_exit_code;
        write_file(sheets_.front().path, with_values_of(marks_.front().works.front()));
        print_line(fmt::format("recorded {}", sheets_.front().path));
        return 0;
    }

private:
    void require_values() const {
        for (const Sheet& sheet : sheets_)
            for (const SheetRun& run : sheet.runs)
                for (const Check& check : run.checks)
                    if (!check.wanted)
                        throw Error(fmt::format("{}:{}: `{}` has no value yet", sheet.path, check.line, check.name),
                                    fmt::format("`ritz --mark SOLUTION.edp --expected {} --record` fills it in",
                                                plan_.expected_folder));
    }

    bool is_report(const std::string& name) const {
        return name == fs::path(plan_.csv_file).filename() || name == fs::path(plan_.html_file).filename();
    }

    static std::string with_values_of(const Work& work) {
        const Sheet& sheet = *work.sheet;
        std::string text;
        std::size_t done = 0;
        for (std::size_t run = 0; run < work.runs.size(); ++run) {
            const auto& [outcome, findings] = work.runs[run];
            if (!outcome.reason.empty()) fail("the solution fails: {}", outcome.reason);
            for (std::size_t i = 0; i < findings.size(); ++i) {
                const Check& check = sheet.runs[run].checks[i];
                if (!findings[i].answer)
                    throw Error(fmt::format("{}:{}: the solution gives no `{}`", sheet.path, check.line, check.name),
                                findings[i].cause);
                text += sheet.text.substr(done, check.begin - done) + findings[i].answer->text;
                done = check.end;
            }
        }
        return text + sheet.text.substr(done);
    }

    /// A script runs in a copy of its folder. One that lies among those of other students gets a folder of its own.
    std::string place_of(const Student& student, const SubmittedFile& script) const {
        if (!script.is_loose || fs::is_symlink(script.path)) return script.path;
        const fs::path folder = fs::path(own_folders_.path()) / std::to_string(&student - roll_.students.data());
        std::error_code ignored;
        fs::create_directory(folder, ignored);
        for (const SubmittedFile& file : student.files)
            if (file.is_loose && !fs::is_symlink(file.path)) fs::copy_file(file.path, folder / file.name, ignored);
        return folder / script.name;
    }

    void plan_runs() {
        for (const Student& student : roll_.students) {
            StudentMarks& marks = marks_.emplace_back(StudentMarks{&student});
            for (const Sheet& sheet : sheets_) {
                Work& work = marks.works.emplace_back(Work{&sheet, choose_script(student, sheet.name, sheet_names_)});
                if (work.choice.script == nullptr) continue;
                work.runs.resize(sheet.runs.size());
                const std::string path = place_of(student, *work.choice.script);
                for (const SheetRun& run : sheet.runs)
                    plan_.scripts.push_back({.path = path,
                                             .flags = evaluation_flags(run, secret_),
                                             .arguments = run.arguments,
                                             .keeps_pictures = &run == &sheet.runs.front()});
            }
        }
        share_cores(plan_);
    }

    /// False after Ctrl-C.
    bool run_scripts() {
        plan_runs();
        std::vector<std::pair<const SheetRun*, MarkedRun*>> runs;
        for (StudentMarks& marks : marks_)
            for (Work& work : marks.works)
                for (std::size_t run = 0; run < work.runs.size(); ++run)
                    runs.emplace_back(&work.sheet->runs[run], &work.runs[run]);
        const auto keep = [&](Outcome& outcome, const std::string& output) {
            const auto [run, marked] = runs[outcome.script - plan_.scripts.data()];
            outcome.output = without_evaluations(std::move(outcome.output), secret_);
            *marked = {std::move(outcome), find_in_output(*run, output, secret_)};
        };
        return run_batch(plan_, keep).has_value();
    }

    Plan plan_;
    std::vector<Sheet> sheets_;
    std::vector<std::string> sheet_names_;
    std::string secret_;
    Roll roll_;
    std::vector<StudentMarks> marks_;
    TemporaryFolder own_folders_;
};

} // namespace

int run_marking(const std::vector<std::string>& arguments) {
    Plan plan = read_marking_plan(arguments);
    const bool records = plan.record;
    Marking marking(std::move(plan));
    return records ? marking.record_solution() : marking.mark_class();
}

} // namespace ritz
