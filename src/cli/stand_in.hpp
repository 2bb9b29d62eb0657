// What Ritz adds when it stands in for FreeFEM's programs: their launcher, and the lines that their wrappers parse.
#pragma once

#include "api/ritz.hpp"

namespace ritz {

/// Holds `FreeFem++`, `FreeFem++-nw`, `FreeFem++-mpi` and `ff-mpirun`. Throws an Error if it is missing.
std::string stand_in_folder();

/// Does what `ff-mpirun` does with these arguments, of which the first is its name. It returns only after `-dry`.
void launch_ranks(const std::vector<std::string>& arguments);

/// What `FreeFem++` alone prints. The first line has the version.
std::string freefem_usage();

/// The first and the last line of a run that is not silent.
std::string freefem_banner();
constexpr std::string_view freefem_farewell = "Ok: Normal End\n";

/// The first message of a failure, in the lines where wrappers look for its kind, its line and its code.
std::string freefem_error_lines(const ScriptFailure& failure, int exit_code, int rank);

} // namespace ritz
