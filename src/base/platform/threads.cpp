#include "base/platform/threads.hpp"

#include "base/platform/system.hpp"

#include <algorithm>
#include <pthread.h>
#include <sched.h>
#include <sys/resource.h>
#include <thread>
#include <unistd.h>

#if RITZ_LINUX
#include <sys/syscall.h>
#endif

namespace ritz::platform {

int available_cores() {
#if RITZ_LINUX
    if (cpu_set_t cores; sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
#endif
    return std::max(static_cast<int>(std::thread::hardware_concurrency()), 1);
}

std::string thread_name() {
#if RITZ_LINUX
    return std::to_string(syscall(SYS_gettid));
#else
    return std::to_string(getpid()) + '-' + std::to_string(std::hash<std::thread::id>()(std::this_thread::get_id()));
#endif
}

std::span<const char> own_stack() {
#if RITZ_LINUX
    // For the main thread this reads /proc, which may not be there.
    if (pthread_attr_t attributes; pthread_getattr_np(pthread_self(), &attributes) == 0) {
        void* lowest = nullptr;
        std::size_t size = 0;
        pthread_attr_getstack(&attributes, &lowest, &size);
        pthread_attr_destroy(&attributes);
        return {static_cast<const char*>(lowest), size};
    }
#endif
    // Half of the least that common systems give a thread, counted from the caller.
    constexpr std::size_t certain = 256 << 10;
    return {static_cast<const char*>(__builtin_frame_address(0)) - certain, certain};
}

void allow_stack(std::size_t bytes) {
    rlimit limit{};
    if (getrlimit(RLIMIT_STACK, &limit) != 0) return;
    limit.rlim_cur = std::min<rlim_t>(bytes, limit.rlim_max);
    setrlimit(RLIMIT_STACK, &limit);
}

} // namespace ritz::platform
