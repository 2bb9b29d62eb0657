#include "api/memory_reserve.hpp"

#include <cstddef>
#include <sys/mman.h>
#include <utility>

namespace ritz {
namespace {

/// The pages are never touched, so they count against limits and take no room.
constexpr std::size_t reserve_bytes = 2 << 20;

} // namespace

void MemoryReserve::keep() {
    if (pages_ != nullptr) return;
    void* pages = mmap(nullptr, reserve_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages != MAP_FAILED) pages_ = pages;
}

void MemoryReserve::release() {
    if (pages_ != nullptr) munmap(std::exchange(pages_, nullptr), reserve_bytes);
}

} // namespace ritz
