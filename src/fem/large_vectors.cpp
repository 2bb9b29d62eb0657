#include "fem/large_vectors.hpp"

#include "base/platform/memory.hpp"

#include <algorithm>
#include <memory>

namespace ritz {

void prefer_huge_pages(void* block, std::size_t bytes) {
    constexpr std::size_t huge_page = 2 << 20;
    if (std::align(huge_page, huge_page, block, bytes)) platform::advise_huge_pages(block, bytes - bytes % huge_page);
}

void touch_pages(void* block, std::size_t bytes, ThreadPool& threads) {
    constexpr std::size_t page = 4096;
    constexpr std::size_t huge_page = 2 << 20;
    // Two threads that met in a huge page would both clear one.
    if (!std::align(huge_page, huge_page, block, bytes)) return;
    threads.run((bytes + huge_page - 1) / huge_page, [&](std::size_t task, int) {
        for (std::size_t offset = task * huge_page; offset < std::min(bytes, (task + 1) * huge_page); offset += page)
            static_cast<volatile char*>(block)[offset] = 0;
    });
}

} // namespace ritz
