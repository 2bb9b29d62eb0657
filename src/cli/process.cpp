#include "cli/process.hpp"

#include "base/error.hpp"
#include "base/files/sandbox.hpp"
#include "base/platform/memory.hpp"
#include "base/platform/threads.hpp"
#include "base/process/module.hpp"

#include <csignal>
#include <fcntl.h>
#include <unistd.h>

namespace ritz {

void fill_standard_streams() {
    // A new descriptor gets the lowest free number.
    for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
        if (fcntl(descriptor, F_GETFD) < 0 && open("/dev/null", O_RDWR) != descriptor)
            fail("a standard stream is closed, and /dev/null cannot take its place");
}

void prepare_process(CommandLine& line) {
    // Room for deep recursion. The kernel keeps 128 MiB free below the main stack.
    platform::allow_stack(96 << 20);
    if (line.memory_limit_megabytes > 0) platform::cap_memory(std::size_t{1'000'000} * line.memory_limit_megabytes);
    platform::reserve_heap();

    // A write that fails is then an error of the script. Unlike SIG_IGN, a handler is not handed down to commands.
    for (const int signal : {SIGPIPE, SIGXFSZ}) std::signal(signal, [](int /*signal*/) {});

    if (!line.safe) return;
    std::vector<std::string> readable = line.settings.include_folders;
    readable.insert(readable.end(), {line.subject, find_installed("share/ritz/stdlib"), find_installed("lib/ritz")});
    enter_safe_mode(readable);
    line.settings.window = false;
}

} // namespace ritz
