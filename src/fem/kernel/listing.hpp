// Writes a program as text, for tests and for debugging.
#pragma once

#include "fem/kernel/program.hpp"

#include <string>

namespace ritz {

/// A line such as `r9* = multiply r0 r2*` for each step. A register is named by its first row, and has a star if each
/// point has rows of its own.
std::string listing(const Program& program);

} // namespace ritz
