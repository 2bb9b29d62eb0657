// Tells whether two paths mean one file.
#pragma once

#include <string>

namespace ritz {

/// By their names, so that it need not exist yet, or because both lead to it.
bool is_same_file(const std::string& a, const std::string& b);

} // namespace ritz
