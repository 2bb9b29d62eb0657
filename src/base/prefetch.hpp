// Asks the processor for memory that will soon be read.
#pragma once

#include <cstddef>

namespace ritz {

/// Does nothing for a place beyond either end. GCC drops the calls that it has not inlined, as having no effect.
template <class Items>
[[gnu::always_inline]] inline void prefetch(const Items& items, std::ptrdiff_t place) {
    if (std::size_t(place) < items.size()) __builtin_prefetch(items.data() + place);
}

} // namespace ritz
