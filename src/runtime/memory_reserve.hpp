// A little memory that is set aside, so that a script which has used up all the rest can still be told where.
// There is one reserve for the process, as there is one limit.
#pragma once

namespace ritz {

/// Does nothing if it is already set aside, or cannot be.
void keep_memory_reserve();
void release_memory_reserve();

} // namespace ritz
