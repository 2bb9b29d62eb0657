// Lists of the numbers of vertices, cells or borders.
#pragma once

#include "base/numbers.hpp"

#include <numeric>
#include <vector>

namespace ritz {

/// From 0 to `count` - 1.
inline std::vector<Index> all_numbers(std::size_t count) {
    std::vector<Index> numbers(count);
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
}

/// The numbers below `count` for which `holds` is true.
template <class Predicate>
std::vector<Index> numbers_where(std::size_t count, Predicate holds) {
    std::vector<Index> numbers;
    for (Index number = 0; number < static_cast<Index>(count); ++number)
        if (holds(number)) numbers.push_back(number);
    return numbers;
}

} // namespace ritz
