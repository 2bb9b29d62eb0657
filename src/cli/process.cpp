#include "cli/process.hpp"

#include "base/module.hpp"
#include "base/sandbox.hpp"

#include <algorithm>
#include <csignal>
#include <sys/resource.h>

namespace ritz {
namespace {

void set_soft_limit(int resource, rlim_t bytes) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0) return;
    limit.rlim_cur = std::min(bytes, limit.rlim_max);
    setrlimit(resource, &limit);
}

} // namespace

void prepare_process(CommandLine& line) {
    // Room for deep recursion. The kernel keeps 128 MiB free below the main stack.
    set_soft_limit(RLIMIT_STACK, rlim_t{96} << 20);
    if (line.memory_limit_megabytes > 0) set_soft_limit(RLIMIT_DATA, rlim_t{1'000'000} * line.memory_limit_megabytes);

    // A write that fails is then an error of the script. Unlike SIG_IGN, a handler is not handed down to commands.
    for (const int signal : {SIGPIPE, SIGXFSZ}) std::signal(signal, [](int /*signal*/) {});

    if (!line.safe) return;
    std::vector<std::string> readable = line.settings.include_folders;
    readable.insert(readable.end(), {line.subject, find_installed("share/ritz/stdlib"), find_installed("lib/ritz")});
    enter_safe_mode(readable);
    line.settings.window = false;
}

} // namespace ritz
