// Reads and writes whole files. Every file that Ritz reads as text is decoded here.
#pragma once

#include <string>
#include <string_view>

namespace ritz {

/// Throws an Error that names the file and the cause.
std::string read_bytes(const std::string& path);

/// UTF-8 with "\n" line ends and no byte-order mark, from UTF-8, UTF-16 or Windows-1252 (which holds Latin-1) with
/// any line ends.
std::string decode_text(std::string bytes);

inline std::string read_text(const std::string& path) {
    return decode_text(read_bytes(path));
}

/// Replaces the file in one step: after a failure, which throws an Error, what it held before is whole.
void write_file(const std::string& path, std::string_view bytes);

} // namespace ritz
