// How a run starts and ends, alone or as one of the ranks that `mpirun` or `srun` has started.
#pragma once

#include "api/ritz.hpp"

namespace ritz {

/// Joins the other ranks in the settings' job, and leaves the window to the first; in a team, the output too. False for
/// a serial run.
bool join_ranks(Settings& settings, bool as_team);

struct Ending {
    int exit_code = 0;
    /// Why the script failed.
    std::string message;
};

/// Prints the message, unless another rank has one to print, and gives the code to exit with.
int end_run(const Job& job, Ending ending);

/// Has the run end with a message, at the script's line, if its ranks fall out of step or all wait for one another.
void end_run_on_impasse(Job& job, Interpreter& interpreter);

/// As end_run, from another thread, which cannot speak to the other ranks.
[[noreturn]] void abandon_run(const Job& job, const Ending& ending);

} // namespace ritz
