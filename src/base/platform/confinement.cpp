#include "base/platform/confinement.hpp"

#include "base/platform/system.hpp"

#if RITZ_LINUX

#include "base/platform/loader.hpp"

#include <cstdint>
#include <fcntl.h>
#include <sys/prctl.h>
#include <unistd.h>

namespace ritz::platform {
namespace {

namespace fs = std::filesystem;

/// The kernel's fixed interface. A build against older headers must still use it on the kernel that it runs on.
namespace landlock {

enum Call : long { create_ruleset = 444, add_rule, restrict_self };
constexpr unsigned ask_version = 1;
constexpr int path_beneath = 1;

using Rights = std::uint64_t;
constexpr Rights execute = 1 << 0;
constexpr Rights write_file = 1 << 1;
constexpr Rights read_file = 1 << 2;
constexpr Rights read_folder = 1 << 3;
constexpr Rights remove_folder = 1 << 4;
constexpr Rights remove_file = 1 << 5;
constexpr Rights make_character_device = 1 << 6;
constexpr Rights make_folder = 1 << 7;
constexpr Rights make_file = 1 << 8;
constexpr Rights make_socket = 1 << 9;
constexpr Rights make_fifo = 1 << 10;
constexpr Rights make_block_device = 1 << 11;
constexpr Rights make_link = 1 << 12;
constexpr Rights truncate = 1 << 14;
constexpr long first_version_with_truncate = 3;

struct [[gnu::packed]] Rule {
    Rights allowed;
    std::int32_t beneath;
};

} // namespace landlock

std::vector<fs::path> needed_by_libraries() {
    std::vector<fs::path> paths{"/usr",       "/etc/ld.so.cache", "/sys",
                                "/proc/self", "/proc/meminfo",    "/proc/sys/kernel/random/boot_id"};
    for (const fs::path& prefix : {fs::path("/"), library_prefix()})
        for (const char* part : {"lib", "lib64", "etc/fonts", "fonts", "share/fontconfig", "var/cache/fontconfig"})
            if (!prefix.empty()) paths.push_back(prefix / part);
    return paths;
}

} // namespace

bool confine_to(const fs::path& folder, const std::vector<fs::path>& readable) {
    using namespace landlock;
    const long version = syscall(create_ruleset, nullptr, 0, ask_version);
    constexpr Rights reading = read_file | read_folder;
    const Rights writing = write_file | (version >= first_version_with_truncate ? landlock::truncate : 0);
    const Rights changing = writing | remove_folder | remove_file | make_folder | make_file;
    constexpr Rights never = execute | make_link | make_character_device | make_block_device | make_fifo | make_socket;
    const Rights handled = reading | changing | never;
    const int rules = static_cast<int>(syscall(create_ruleset, &handled, sizeof handled, 0));
    if (rules < 0) return false;
    const auto allow = [rules, writing](const fs::path& path, Rights rights) {
        std::error_code ignored;
        if (!fs::is_directory(path, ignored)) rights &= read_file | writing;
        const Rule rule{rights, open(path.c_str(), O_PATH | O_CLOEXEC)};
        if (rule.beneath < 0) return;
        syscall(add_rule, rules, path_beneath, &rule, 0);
        close(rule.beneath);
    };
    allow(folder, reading | changing);
    allow("/dev/null", reading | changing);
    for (const fs::path& path : readable) allow(path, reading);
    for (const fs::path& path : needed_by_libraries()) allow(path, reading);
    const bool is_confined = prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 && syscall(restrict_self, rules, 0) == 0;
    close(rules);
    return is_confined;
}

} // namespace ritz::platform

#else

bool ritz::platform::confine_to(const std::filesystem::path& /*folder*/,
                                const std::vector<std::filesystem::path>& /*readable*/) {
    return false;
}

#endif
