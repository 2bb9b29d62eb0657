// The cores and the stacks that threads have.
#pragma once

#include <cstddef>
#include <span>
#include <string>

namespace ritz::platform {

/// Those that this process may run on, which a batch system or `taskset` can make fewer than the machine's.
int available_cores();

/// A word that no other running thread of any process has.
std::string thread_name();

/// The addresses that the calling thread's stack may take. It grows from the end of the range.
std::span<const char> own_stack();
/// Lets the main thread's stack grow this far, if the system allows it.
void allow_stack(std::size_t bytes);

} // namespace ritz::platform
