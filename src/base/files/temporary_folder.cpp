#include "base/files/temporary_folder.hpp"

#include "base/error.hpp"

#include <cstdlib>
#include <cstring>
#include <filesystem>

namespace ritz {
namespace {

namespace fs = std::filesystem;

/// Whether a file or a folder is quick to copy.
bool is_small(const fs::directory_entry& top) {
    constexpr std::uintmax_t most_bytes = 32 << 20;
    constexpr std::uintmax_t cost_of_entry = 64 << 10;
    std::error_code error;
    std::uintmax_t bytes = 0;
    const auto fits = [&](const fs::directory_entry& entry) {
        bytes += cost_of_entry + (entry.is_regular_file(error) ? entry.file_size(error) : 0);
        return bytes <= most_bytes;
    };
    if (!top.is_directory(error)) return fits(top);
    fs::recursive_directory_iterator entry(top.path(), error);
    while (!error && entry != fs::recursive_directory_iterator() && fits(*entry)) entry.increment(error);
    return bytes <= most_bytes;
}

} // namespace

TemporaryFolder::TemporaryFolder() : TemporaryFolder(fs::temp_directory_path().string()) {}

TemporaryFolder::TemporaryFolder(const std::string& parent) : path_(fs::absolute(parent) / "ritz-XXXXXX") {
    if (mkdtemp(path_.data()) == nullptr) fail("cannot make the folder `{}`: {}", path_, std::strerror(errno));
}

TemporaryFolder::~TemporaryFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
}

std::string TemporaryFolder::mirror(const std::string& folder) const {
    const fs::path original = fs::canonical(folder);
    const auto stand_in = [&](const fs::path& path) { return fs::path(path_) / "mirror" / path.relative_path(); };
    fs::create_directories(stand_in(original));
    // What cannot be listed or copied is missing, and the script says so if it needs it.
    std::error_code ignored;
    for (fs::path level = original;; level = level.parent_path()) {
        for (const fs::directory_entry& entry : fs::directory_iterator(level, ignored)) {
            const fs::path target = stand_in(entry.path());
            if (level == original && is_small(entry))
                fs::copy(entry.path(), target, fs::copy_options::recursive | fs::copy_options::copy_symlinks, ignored);
            else
                fs::create_symlink(entry.path(), target, ignored);
        }
        if (!level.has_relative_path()) return stand_in(original);
    }
}

} // namespace ritz
