#include "base/sandbox.hpp"

#include "base/error.hpp"
#include "base/files.hpp"

#include <algorithm>
#include <fcntl.h>
#include <filesystem>
#include <linux/landlock.h>
#include <optional>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace ritz {
namespace {

namespace fs = std::filesystem;

struct Sandbox {
    fs::path folder;
    std::vector<fs::path> readable;
};

/// Set once, before any thread starts.
std::optional<Sandbox>& sandbox() {
    static std::optional<Sandbox> state;
    return state;
}

bool is_within(const fs::path& path, const fs::path& root) {
    return !root.empty() && std::mismatch(root.begin(), root.end(), path.begin(), path.end()).first == root.end();
}

/// The right to truncate a file, or none on a kernel that does not know it. Older headers lack its name.
__u64 truncating_right() {
    constexpr long first_version = 3;
    const long version = syscall(SYS_landlock_create_ruleset, nullptr, 0, LANDLOCK_CREATE_RULESET_VERSION);
    return version >= first_version ? __u64{1} << 14 : 0;
}

/// A second fence, which holds for the libraries too. Kernels without Landlock have the first alone.
void restrict_in_kernel(const Sandbox& box) {
    constexpr __u64 reading = LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_READ_DIR;
    const __u64 writing = LANDLOCK_ACCESS_FS_WRITE_FILE | truncating_right();
    const __u64 changing = writing | LANDLOCK_ACCESS_FS_REMOVE_DIR | LANDLOCK_ACCESS_FS_REMOVE_FILE |
                           LANDLOCK_ACCESS_FS_MAKE_DIR | LANDLOCK_ACCESS_FS_MAKE_REG;
    constexpr __u64 never = LANDLOCK_ACCESS_FS_EXECUTE | LANDLOCK_ACCESS_FS_MAKE_SYM | LANDLOCK_ACCESS_FS_MAKE_CHAR |
                            LANDLOCK_ACCESS_FS_MAKE_BLOCK | LANDLOCK_ACCESS_FS_MAKE_FIFO | LANDLOCK_ACCESS_FS_MAKE_SOCK;
    const landlock_ruleset_attr handled{reading | changing | never};
    const int rules = static_cast<int>(syscall(SYS_landlock_create_ruleset, &handled, sizeof handled, 0));
    if (rules < 0) return;
    const auto allow = [rules, writing](const fs::path& path, __u64 access) {
        std::error_code ignored;
        if (!fs::is_directory(path, ignored)) access &= LANDLOCK_ACCESS_FS_READ_FILE | writing;
        const landlock_path_beneath_attr rule{access, open(path.c_str(), O_PATH | O_CLOEXEC)};
        if (rule.parent_fd < 0) return;
        syscall(SYS_landlock_add_rule, rules, LANDLOCK_RULE_PATH_BENEATH, &rule, 0);
        close(rule.parent_fd);
    };
    allow(box.folder, reading | changing);
    allow("/dev/null", reading | changing);
    for (const fs::path& path : box.readable) allow(path, reading);
    // What the libraries and the fonts need.
    for (const char* path : {"/usr", "/lib", "/lib64", "/etc/ld.so.cache", "/etc/fonts", "/var/cache/fontconfig",
                             "/sys", "/proc/self", "/proc/meminfo"})
        allow(path, reading);
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0) syscall(SYS_landlock_restrict_self, rules, 0);
    close(rules);
}

[[noreturn]] void refuse(std::string_view action, const std::string& path) {
    throw Error(fmt::format("safe mode does not allow {} `{}`, which is outside the working folder", action, path));
}

} // namespace

void enter_safe_mode(const std::vector<std::string>& readable) {
    Sandbox& box = sandbox().emplace(Sandbox{fs::canonical(".")});
    for (const std::string& path : readable)
        if (!path.empty()) box.readable.emplace_back(destination(path));
    restrict_in_kernel(box);
}

void require_readable(const std::string& path) {
    if (!sandbox()) return;
    const fs::path place = destination(path);
    const auto holds_it = [&](const fs::path& root) { return is_within(place, root); };
    if (!holds_it(sandbox()->folder) && std::none_of(sandbox()->readable.begin(), sandbox()->readable.end(), holds_it))
        refuse("reading", path);
}

void require_writable(const std::string& path) {
    if (sandbox() && path != "/dev/null" && !is_within(destination(path), sandbox()->folder)) refuse("writing", path);
}

void require_inside(const std::string& path) {
    if (sandbox() && !is_within(destination(path), sandbox()->folder)) refuse("touching", path);
}

void require_unrestricted(std::string_view what) {
    if (sandbox()) fail("safe mode does not allow {}", what);
}

} // namespace ritz
