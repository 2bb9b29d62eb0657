// What the arguments of `ritz --test` ask for.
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
};

struct Plan {
    /// A folder, or one script.
    std::string subject;
    /// In the order of their names; never empty.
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
    std::string junit_file, html_file;
};

/// Throws an Error for arguments that make no sense, or that name no script.
Plan read_plan(const std::vector<std::string>& arguments);

} // namespace ritz::regression
