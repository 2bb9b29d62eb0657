// What the system and its allocator offer beyond `malloc`. Where they offer nothing, advice is ignored.
#pragma once

#include <cstddef>

namespace ritz::platform {

/// The most that this process could hold: the machine's memory, or less under a limit.
double memory_limit();
/// Whether a limit can make an allocation fail while the machine still has room.
bool is_memory_capped();
void cap_memory(std::size_t bytes);

/// Pages that count against the limits, and take no room until they are touched. Null if they do not fit.
void* map_pages(std::size_t bytes);
void unmap_pages(void* pages, std::size_t bytes);
/// Whether the limits leave room for this much data, and for this much code, which takes only address space.
bool has_room_for(std::size_t data_bytes, std::size_t code_bytes);

/// Asks for huge pages where they fit in a block that has not been touched yet.
void advise_huge_pages(void* block, std::size_t bytes);

struct HeapSize {
    std::size_t in_use = 0;
    std::size_t reserved = 0;
};

/// Zeros, if the allocator does not tell.
HeapSize heap_size();
/// Gives the heap's free pages back to the system.
void trim_heap();
/// Tunes the allocator for a process that is Ritz's own. Call it before any thread starts.
void reserve_heap();

} // namespace ritz::platform
