// `ritz --mark`: runs the scripts of a class, and gives each student a point for each right answer.
#pragma once

#include <string>
#include <vector>

namespace ritz {

/// `arguments` are those of the command line, without the program's name. Returns the exit code, and throws an Error
/// for arguments or records that make no sense.
int run_marking(const std::vector<std::string>& arguments);

} // namespace ritz
