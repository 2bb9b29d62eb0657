// What the arguments of `ritz --test` and `ritz --mark` ask for.
#pragma once

#include "regression/comparison.hpp"

#include <vector>

namespace ritz::regression {

struct Script {
    std::string path;
    /// Its path within the tested folder.
    std::string name;
    /// The file that holds its recorded output, or would.
    std::string record;
    /// Ritz's flags for this run alone, and the script's arguments.
    std::vector<std::string> flags, arguments;
    bool keeps_pictures = true;
    /// Named by a comment `// needs: mmg`, and not installed.
    std::string missing_module;
};

struct Plan {
    /// A folder, or one script.
    std::string subject;
    /// For `--test`, in the order of their names, and never empty.
    std::vector<Script> scripts;
    /// Ritz's own flags for each script, and the script's arguments.
    std::vector<std::string> restrictions, script_arguments;

    bool record = false;
    /// Holds the records, which every script must then have; empty if they are beside the scripts.
    std::string expected_folder;
    Tolerance tolerance;
    double time_limit = 600;
    int jobs = 1;
    int threads_per_job = 1;

    /// Empty if not wanted.
    std::string junit_file, html_file, csv_file;
};

/// Throws an Error for arguments that make no sense, or that name no script.
Plan read_plan(const std::vector<std::string>& arguments);
/// The same for `--mark`, which is always safe. Its scripts are still to be found.
Plan read_marking_plan(const std::vector<std::string>& arguments);

/// Once the scripts are known: no more jobs than there are scripts, and each with its part of the cores.
void share_cores(Plan& plan);

/// The words of a line, which quotes may join.
std::vector<std::string> split_arguments(const std::string& line);

} // namespace ritz::regression
