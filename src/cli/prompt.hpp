// `ritz` alone on a terminal: statements are run as they are typed.
#pragma once

#include "cli/command_line.hpp"

namespace ritz {

/// Gives the exit code.
int run_prompt(const CommandLine& line);

} // namespace ritz
