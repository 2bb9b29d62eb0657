#include "cli/process.hpp"

#include "base/error.hpp"
#include "base/module.hpp"
#include "base/sandbox.hpp"

#include <algorithm>
#include <csignal>
#include <fcntl.h>
#include <malloc.h>
#include <memory>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

namespace ritz {
namespace {

void set_soft_limit(int resource, rlim_t bytes) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0) return;
    limit.rlim_cur = std::min(bytes, limit.rlim_max);
    setrlimit(resource, &limit);
}

/// Page faults can take longer than the arithmetic. This reserves a stretch of heap that keeps what is freed and,
/// past what a small script needs, grows by huge pages. The reservation counts against a limit on memory, so it is
/// made only if it would be a small part of it.
void reserve_heap() {
    constexpr int reserved = 1 << 30;
    for (const int resource : {RLIMIT_AS, RLIMIT_DATA})
        if (rlimit limit{}; getrlimit(resource, &limit) != 0 || limit.rlim_cur < rlim_t{8} * reserved) return;
    constexpr int usual_padding = 128 << 10;
    constexpr std::size_t huge_page = 2 << 20;
    char* const old_end = static_cast<char*>(sbrk(0));
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_TRIM_THRESHOLD, -1);
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TOP_PAD, reserved);
    void* volatile const growth = std::malloc(huge_page);
    std::free(growth);
    mallopt(M_TOP_PAD, usual_padding);
    const std::ptrdiff_t added = static_cast<char*>(sbrk(0)) - old_end;
    if (added < reserved) return;
    void* first = old_end + huge_page;
    std::size_t size = added - huge_page;
    if (std::align(huge_page, huge_page, first, size) != nullptr) madvise(first, size, MADV_HUGEPAGE);
}

} // namespace

void fill_standard_streams() {
    // A new descriptor gets the lowest free number.
    for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
        if (fcntl(descriptor, F_GETFD) < 0 && open("/dev/null", O_RDWR) != descriptor)
            fail("a standard stream is closed, and /dev/null cannot take its place");
}

void prepare_process(CommandLine& line) {
    // Room for deep recursion. The kernel keeps 128 MiB free below the main stack.
    set_soft_limit(RLIMIT_STACK, rlim_t{96} << 20);
    if (line.memory_limit_megabytes > 0) set_soft_limit(RLIMIT_DATA, rlim_t{1'000'000} * line.memory_limit_megabytes);
    reserve_heap();

    // A write that fails is then an error of the script. Unlike SIG_IGN, a handler is not handed down to commands.
    for (const int signal : {SIGPIPE, SIGXFSZ}) std::signal(signal, [](int /*signal*/) {});

    if (!line.safe) return;
    std::vector<std::string> readable = line.settings.include_folders;
    readable.insert(readable.end(), {line.subject, find_installed("share/ritz/stdlib"), find_installed("lib/ritz")});
    enter_safe_mode(readable);
    line.settings.window = false;
}

} // namespace ritz
