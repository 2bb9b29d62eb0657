// Finds another program, and runs it to its end. No shell takes part.
#pragma once

#include <string>
#include <vector>

namespace ritz {

/// In the absolute folders of PATH. Empty if it is in none.
std::string find_program(const std::string& name);

struct ProgramResult {
    int exit_code = 0;
    std::string output;
    std::string errors;
};

/// `arguments[0]` is its path. Throws an Error if it cannot be started.
ProgramResult run_program(const std::vector<std::string>& arguments, const std::string& folder);

} // namespace ritz
