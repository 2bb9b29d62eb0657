// What the arguments of `ritz` ask for.
#pragma once

#include "runtime/settings.hpp"

#include <string_view>

namespace ritz {

enum class Action { run, check, help, version, doc, test, mark, edit, lsp, freefem_bin, launch_ranks };

struct CommandLine {
    Action action = Action::run;
    /// The script, or the name that `--doc` looks up.
    std::string subject;
    /// To print after the script. They are not in its ARGV.
    std::vector<std::string> expressions;
    /// Ritz was started under the name of one of FreeFEM's programs, which is the first of the arguments.
    bool stands_in = false;
    /// To load before the script.
    std::vector<std::string> plugins;
    /// Where to run; empty for the working folder.
    std::string folder;
    /// Run in the script's folder.
    bool change_folder = false;
    bool profile = false;
    bool safe = false;
    /// Zero for none.
    double time_limit_seconds = 0;
    int memory_limit_megabytes = 0;
    Settings settings;
};

/// Reads FF_VERBOSITY and FF_INCLUDEPATH too, and after `--as` FreeFEM's preferences. Throws an Error for arguments
/// that make no sense.
CommandLine read_command_line(std::vector<std::string> arguments);

/// .edp or .md.
bool has_script_ending(std::string_view word);

std::string_view usage();

} // namespace ritz
