#include "runtime/memory_reserve.hpp"

#include <atomic>
#include <sys/mman.h>

namespace ritz {
namespace {

/// The pages are never touched, so they count against limits and take no room.
constexpr std::size_t reserve_bytes = 4 << 20;

std::atomic<void*>& reserve() {
    static std::atomic<void*> pages = nullptr;
    return pages;
}

void replace_reserve(void* pages) {
    if (void* earlier = reserve().exchange(pages)) munmap(earlier, reserve_bytes);
}

} // namespace

void keep_memory_reserve() {
    if (reserve() != nullptr) return;
    void* pages = mmap(nullptr, reserve_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages != MAP_FAILED) replace_reserve(pages);
}

void release_memory_reserve() {
    replace_reserve(nullptr);
}

} // namespace ritz
