#include "base/files/earlier_file.hpp"

#include "base/files/files.hpp"

#include <cstdio>
#include <fcntl.h>
#include <filesystem>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>
#include <utility>

namespace ritz {
namespace {

namespace fs = std::filesystem;

/// Such as /dev/stdout, when the standard output goes to a file: its writer would be left with the old one.
bool is_already_open(const std::string& path, const struct stat& file) {
    for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO})
        if (struct stat open{};
            fstat(descriptor, &open) == 0 && open.st_dev == file.st_dev && open.st_ino == file.st_ino)
            return true;
    return path.starts_with("/dev/fd/") || path.starts_with("/proc/");
}

bool create_like(const std::string& path, const struct stat& model) {
    const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (file < 0) return false;
    const bool is_alike = fchown(file, model.st_uid, model.st_gid) == 0 && fchmod(file, model.st_mode & ALLPERMS) == 0;
    return close(file) == 0 && is_alike;
}

} // namespace

EarlierFile::EarlierFile(const std::string& path) {
    struct stat file{};
    if (stat(path.c_str(), &file) != 0 || !S_ISREG(file.st_mode) || file.st_size == 0) return;
    if (file.st_nlink > 1 || file.st_uid != geteuid() || access(path.c_str(), W_OK) != 0 || is_already_open(path, file))
        return;
    path_ = destination(path);
    // No other file has the same inode, so nothing that an earlier run had to leave is overwritten.
    const fs::path place(path_);
    const std::string aside = place.parent_path() / fmt::format(".{}.{}.old", place.filename().string(), file.st_ino);
    if (std::rename(path_.c_str(), aside.c_str()) != 0) return;
    if (create_like(path_, file))
        kept_ = aside;
    else
        std::rename(aside.c_str(), path_.c_str());
}

EarlierFile::~EarlierFile() {
    if (!kept_.empty()) unlink(kept_.c_str());
}

std::string EarlierFile::restore() {
    const std::string kept = std::exchange(kept_, {});
    if (kept.empty()) return {};
    // It may be a log, of which every line counts.
    const fs::path unfinished = fmt::format("{}.{}.part", path_, getpid());
    struct stat file{};
    const bool is_saved =
        stat(path_.c_str(), &file) == 0 && file.st_size > 0 && std::rename(path_.c_str(), unfinished.c_str()) == 0;
    if (std::rename(kept.c_str(), path_.c_str()) != 0) return fmt::format("what it held before is in `{}`", kept);
    if (!is_saved) return "it still holds what it held before";
    return fmt::format("it still holds what it held before, and what could be written is in `{}`",
                       unfinished.filename().string());
}

} // namespace ritz
