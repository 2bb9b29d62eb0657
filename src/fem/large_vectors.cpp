#include "fem/large_vectors.hpp"

#include "base/platform/memory.hpp"

#include <memory>

namespace ritz {

void prefer_huge_pages(void* block, std::size_t bytes) {
    constexpr std::size_t huge_page = 2 << 20;
    if (std::align(huge_page, huge_page, block, bytes)) platform::advise_huge_pages(block, bytes - bytes % huge_page);
}

} // namespace ritz
