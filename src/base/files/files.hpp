// Reads and writes whole files.
#pragma once

#include "base/text/encoding.hpp"

namespace ritz {

/// Throws an Error that names the file and the cause.
std::string read_bytes(const std::string& path);

inline std::string read_text(const std::string& path) {
    return decode_text(read_bytes(path));
}

/// Replaces the file in one step: after a failure, which throws an Error, what it held before is whole.
/// A file that is read-only is not replaced.
void write_file(const std::string& path, std::string_view bytes);
/// Replaces the target in the same way. False if it could not.
bool copy_file(const std::string& source, const std::string& target);

/// Where a path leads, also through a link to a file that does not exist yet. Empty if that cannot be told.
std::string destination(const std::string& path);

} // namespace ritz
