// How a script is run: what the command line sets.
#pragma once

#include <iosfwd>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace ritz {

class Job;

/// Whose numbering, directions and `buildmesh` a run has. An older release's let its stored files be read.
enum class Release { current, v0_1 };

struct Settings {
    /// The script's ARGV.
    std::vector<std::string> arguments;
    /// Searched by `include`, before the standard library.
    std::vector<std::string> include_folders;
    /// Macros: names and bodies.
    std::vector<std::pair<std::string, std::string>> definitions;
    int verbosity = 1;
    /// Zero for one a core.
    int threads = 0;
    Release release = Release::current;

    /// Plots open a window, where there is a display.
    bool window = false;
    /// `wait=` pauses, and the last plot stays up.
    bool wait = true;
    /// Where every plot is saved; empty for nowhere.
    std::string plot_folder;

    /// Null for the process's own.
    std::istream* input = nullptr;
    std::ostream* output = nullptr;
    std::ostream* errors = nullptr;
    /// The ranks that `mpirun` has started. Null for a process that runs alone.
    std::shared_ptr<Job> job;
};

} // namespace ritz
