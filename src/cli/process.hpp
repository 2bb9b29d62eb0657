// What a run changes about the whole process, which a library must leave to its host.
#pragma once

#include "cli/command_line.hpp"

namespace ritz {

/// Sets the limits, the signals and safe mode. Call it before any thread starts.
void prepare_process(CommandLine& line);

} // namespace ritz
