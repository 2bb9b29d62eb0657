// Where the running code was loaded from.
#pragma once

#include <filesystem>

namespace ritz::platform {

/// The shared object that holds this function, or else the program. Empty if the system does not tell.
std::filesystem::path own_file();

/// The tree whose lib/ gave this process its C++ library: a conda environment, an unpacked archive, or the system's.
std::filesystem::path library_prefix();

} // namespace ritz::platform
