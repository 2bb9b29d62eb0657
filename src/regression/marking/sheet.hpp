// An exercise sheet, as its record states it: the questions, and the runs and the checks that settle them.
#pragma once

#include "regression/marking/answers.hpp"

namespace ritz::regression {

struct Question {
    /// With a number if the record has the name more than once in a run: "error (2)".
    std::string title;
    double points = 1;
};

/// One `name = value` of the record. A question is earned if all its checks agree.
struct Check {
    std::size_t question = 0;
    std::string name;
    /// None for `name = ?`.
    std::optional<Answer> wanted;
    Tolerance tolerance;
    /// To evaluate after the script; empty if the script prints the value.
    std::string expression;
    /// Where the value stands in the record.
    std::size_t begin = 0, end = 0;
    int line = 0;
};

struct SheetRun {
    std::vector<std::string> arguments;
    std::vector<Check> checks;
};

struct Sheet {
    /// The record's file, and its name without the ending, which is the script's.
    std::string path, name;
    std::string text;
    std::vector<Question> questions;
    std::vector<SheetRun> runs;
};

/// From one record, or from all the `.expected` files of a folder. Throws an Error that names the line at fault.
std::vector<Sheet> read_sheets(const std::string& path, Tolerance tolerance);

/// Whether a teacher has added to this record what no run would write again.
bool has_marking_comments(std::string_view record);

} // namespace ritz::regression
