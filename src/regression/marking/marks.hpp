// What each student has earned, and why.
#pragma once

#include "regression/marking/sheet.hpp"
#include "regression/marking/students.hpp"
#include "regression/trial.hpp"

namespace ritz::regression {

/// What a run gave for one check.
struct Finding {
    std::optional<Answer> answer;
    /// Why an expression has no value. May be empty.
    std::string cause;
};

struct MarkedRun {
    Outcome outcome;
    /// One for each check.
    std::vector<Finding> findings;
};

/// One student's work on one sheet.
struct Work {
    const Sheet* sheet = nullptr;
    ScriptChoice choice;
    /// One for each run of the sheet, or none without a script.
    std::vector<MarkedRun> runs;

    /// Empty if the question is earned.
    std::string loss(std::size_t question) const;
    double points(std::size_t question) const;
    /// The remark on the script, its failure if that may have cost a point, and the losses.
    std::vector<std::string> reasons() const;
};

struct StudentMarks {
    const Student* student = nullptr;
    /// One for each sheet.
    std::vector<Work> works;

    double mark() const;
    /// In one line.
    std::string reasons() const;
};

double full_mark(const std::vector<Sheet>& sheets);

/// Ritz's flags that evaluate the run's expressions. A script cannot print their results itself without the `secret`.
std::vector<std::string> evaluation_flags(const SheetRun& run, const std::string& secret);
std::vector<Finding> find_in_output(const SheetRun& run, std::string_view output, const std::string& secret);
/// The output as the script itself printed it.
std::string without_evaluations(std::string output, const std::string& secret);

} // namespace ritz::regression
