// Makes room for large tables. Faulting their memory in page by page can take longer than filling them.
#pragma once

#include <vector>

namespace ritz {

/// Asks the system for huge pages where they fit in a block that has not been touched yet.
void prefer_huge_pages(void* block, std::size_t bytes);

template <class Entry>
std::vector<Entry> large_vector(std::size_t size, Entry value = {}) {
    std::vector<Entry> entries;
    entries.reserve(size);
    prefer_huge_pages(entries.data(), size * sizeof(Entry));
    entries.resize(size, value);
    return entries;
}

} // namespace ritz
