#include "fem/large_vectors.hpp"

#include <memory>
#include <sys/mman.h>

namespace ritz {

void prefer_huge_pages(void* block, std::size_t bytes) {
    constexpr std::size_t huge_page = 2 << 20;
    // It is only advice, so a refusal changes nothing.
    if (std::align(huge_page, huge_page, block, bytes)) madvise(block, bytes - bytes % huge_page, MADV_HUGEPAGE);
}

} // namespace ritz
