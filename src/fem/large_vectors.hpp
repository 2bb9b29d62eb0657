// Makes room for large tables. Faulting their memory in page by page can take longer than filling them.
#pragma once

#include "base/thread_pool.hpp"

#include <vector>

namespace ritz {

/// Asks the system for huge pages where they fit in a block that has not been touched yet.
void prefer_huge_pages(void* block, std::size_t bytes);

/// Writes to each page of such a block, so that the threads share the system's work of clearing them.
void touch_pages(void* block, std::size_t bytes, ThreadPool& threads);

/// Of zeros.
template <class Entry>
std::vector<Entry> large_vector(std::size_t size, ThreadPool* threads = nullptr) {
    std::vector<Entry> entries;
    entries.reserve(size);
    prefer_huge_pages(entries.data(), size * sizeof(Entry));
    if (threads != nullptr) touch_pages(entries.data(), size * sizeof(Entry), *threads);
    entries.resize(size);
    return entries;
}

} // namespace ritz
