#include "base/platform/memory.hpp"

#include "base/platform/system.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <memory>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#if RITZ_GLIBC
#include <malloc.h>
#endif

namespace ritz::platform {
namespace {

rlim_t soft_limit(int resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 ? limit.rlim_cur : RLIM_INFINITY;
}

rlim_t enforced_limit() {
    return std::min(soft_limit(RLIMIT_AS), soft_limit(RLIMIT_DATA));
}

void* map(std::size_t bytes, int protection) {
    void* const pages = mmap(nullptr, bytes, protection, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return pages != MAP_FAILED ? pages : nullptr;
}

} // namespace

double memory_limit() {
    const auto pages = static_cast<double>(sysconf(_SC_PHYS_PAGES));
    double limit = pages > 0 ? pages * static_cast<double>(sysconf(_SC_PAGESIZE)) : std::numeric_limits<double>::max();
    // Linux does not enforce the limit on resident memory, but it says how much the process was meant to have.
    limit = std::min(limit, static_cast<double>(std::min(enforced_limit(), soft_limit(RLIMIT_RSS))));
#if RITZ_LINUX
    if (double container = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> container)
        limit = std::min(limit, container);
#endif
    return limit;
}

bool is_memory_capped() {
    return enforced_limit() != RLIM_INFINITY;
}

void cap_memory(std::size_t bytes) {
    rlimit limit{};
    if (getrlimit(RLIMIT_DATA, &limit) != 0) return;
    limit.rlim_cur = std::min<rlim_t>(bytes, limit.rlim_max);
    setrlimit(RLIMIT_DATA, &limit);
}

void* map_pages(std::size_t bytes) {
    return map(bytes, PROT_READ | PROT_WRITE);
}

void unmap_pages(void* pages, std::size_t bytes) {
    munmap(pages, bytes);
}

bool has_room_for(std::size_t data_bytes, std::size_t code_bytes) {
    void* const trial = map(data_bytes + code_bytes, PROT_NONE);
    if (trial == nullptr) return false;
    const bool fits = mprotect(trial, data_bytes, PROT_READ | PROT_WRITE) == 0;
    unmap_pages(trial, data_bytes + code_bytes);
    return fits;
}

void advise_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) {
#if RITZ_LINUX
    static const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
    const std::size_t offset = reinterpret_cast<std::uintptr_t>(block) % page;
    // It is only advice, so a refusal changes nothing.
    madvise(static_cast<char*>(block) - offset, bytes + offset, MADV_HUGEPAGE);
#endif
}

#if RITZ_GLIBC

HeapSize heap_size() {
#if __GLIBC_PREREQ(2, 33)
    const struct mallinfo2 heap = mallinfo2();
    return {heap.uordblks + heap.hblkhd, heap.arena + heap.hblkhd};
#else
    // Each count wraps around at 4 GiB.
    const struct mallinfo heap = mallinfo();
    const auto bytes = [](int count) -> std::size_t { return static_cast<unsigned>(count); };
    return {bytes(heap.uordblks) + bytes(heap.hblkhd), bytes(heap.arena) + bytes(heap.hblkhd)};
#endif
}

void trim_heap() {
    malloc_trim(0);
}

/// Page faults can take longer than the arithmetic. This reserves a stretch of heap that keeps what is freed and,
/// past what a small script needs, grows by huge pages. The reservation counts against a limit on memory, so it is
/// made only if it would be a small part of it.
void reserve_heap() {
    constexpr int reserved = 1 << 30;
    if (enforced_limit() < rlim_t{8} * reserved) return;
    constexpr int usual_padding = 128 << 10;
    constexpr std::size_t huge_page = 2 << 20;
    char* const old_end = static_cast<char*>(sbrk(0));
    mallopt(M_ARENA_MAX, 1);
    // Each large request would first merge the small blocks that wait in fast bins.
    mallopt(M_MXFAST, 0);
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
    if (std::align(huge_page, huge_page, first, size) != nullptr) advise_huge_pages(first, size);
}

#else

HeapSize heap_size() {
    return {};
}

void trim_heap() {}

void reserve_heap() {}

#endif

} // namespace ritz::platform
