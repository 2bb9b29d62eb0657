// What a run changes about the whole process, which a library must leave to its host.
#pragma once

#include "cli/command_line.hpp"

namespace ritz {

/// Opens /dev/null in place of a standard stream that is closed, whose number the next file would otherwise take.
void fill_standard_streams();

/// Sets the limits, the signals and safe mode. Call it before any thread starts.
void prepare_process(CommandLine& line);

} // namespace ritz
