#include "base/files/same_file.hpp"

#include <filesystem>

namespace ritz {

bool is_same_file(const std::string& a, const std::string& b) {
    namespace fs = std::filesystem;
    std::error_code missing;
    if (a == b || fs::equivalent(a, b, missing)) return true;
    return !fs::exists(a, missing) && fs::path(a).lexically_normal() == fs::path(b).lexically_normal();
}

} // namespace ritz
