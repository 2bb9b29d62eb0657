// `ritz --test`: runs a folder of scripts, and checks what they print against what they printed before.
#pragma once

#include <string>
#include <vector>

namespace ritz {

/// `arguments` are those of the command line, without the program's name. Returns the exit code, and throws an Error
/// for arguments that make no sense.
int run_regression(const std::vector<std::string>& arguments);

} // namespace ritz
