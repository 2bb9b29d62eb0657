// The sort that FreeFEM's reordering uses. It is not stable, and the numbers depend on how it leaves equal keys.
#pragma once

#include "base/numbers.hpp"

#include <span>

namespace ritz {

struct KeyedItem {
    Index key;
    Index item;
};

/// By increasing key.
inline void heap_sort(std::span<KeyedItem> items) {
    // Places count from 1, so that the children of place i are 2i and 2i + 1.
    const auto at = [first = items.data()](std::size_t place) -> KeyedItem& { return first[place - 1]; };
    const auto sink = [&](KeyedItem sinking, std::size_t place, std::size_t last) {
        for (std::size_t child = 2 * place; child <= last; child = 2 * place) {
            if (child < last) child += at(child + 1).key > at(child).key;
            if (at(child).key <= sinking.key) break;
            at(place) = at(child);
            place = child;
        }
        at(place) = sinking;
    };
    for (std::size_t place = items.size() / 2; place >= 1; --place) sink(at(place), place, items.size());
    for (std::size_t last = items.size(); last >= 2; --last) {
        const KeyedItem sinking = at(last);
        at(last) = at(1);
        sink(sinking, 1, last - 1);
    }
}

} // namespace ritz
