// Safe mode: a process that may start no command, and touch no file outside its working folder.
// Like the kernel's restrictions that back it, it belongs to the whole process and cannot be undone.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ritz {

/// Call it before any thread starts. The files and folders in `readable` may be read too.
void enter_safe_mode(const std::vector<std::string>& readable);

/// Whatever opens a path that a script chose calls one of these first. In safe mode they throw an Error if it
/// leads outside, by `..` or by a link.
void require_readable(const std::string& path);
void require_writable(const std::string& path);
/// For all that is not reading or writing, such as removing: the null device is no exception here.
void require_inside(const std::string& path);

/// Throws an Error in safe mode. `what` completes "safe mode does not allow ...".
void require_unrestricted(std::string_view what);

} // namespace ritz
