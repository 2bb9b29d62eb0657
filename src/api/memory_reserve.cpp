#include "api/memory_reserve.hpp"

#include "base/platform/memory.hpp"

#include <cstddef>
#include <utility>

namespace ritz {
namespace {

/// The pages are never touched, so they count against limits and take no room.
constexpr std::size_t reserve_bytes = 2 << 20;

} // namespace

void MemoryReserve::keep() {
    if (pages_ == nullptr) pages_ = platform::map_pages(reserve_bytes);
}

void MemoryReserve::release() {
    if (pages_ != nullptr) platform::unmap_pages(std::exchange(pages_, nullptr), reserve_bytes);
}

} // namespace ritz
