// What the arguments of `ritz` ask for.
#pragma once

#include "runtime/settings.hpp"

#include <string_view>

namespace ritz {

enum class Action { run, check, help, version, doc, test, mark, edit };

struct CommandLine {
    Action action = Action::run;
    /// The script, or the name that `--doc` looks up.
    std::string subject;
    /// To print after the script. They are not in its ARGV.
    std::vector<std::string> expressions;
    bool change_folder = false;
    bool profile = false;
    bool safe = false;
    /// Zero for none.
    double time_limit_seconds = 0;
    int memory_limit_megabytes = 0;
    Settings settings;
};

/// Reads FF_VERBOSITY and FF_INCLUDEPATH too. Throws an Error for arguments that make no sense.
CommandLine read_command_line(std::vector<std::string> arguments);

std::string_view usage();

} // namespace ritz
