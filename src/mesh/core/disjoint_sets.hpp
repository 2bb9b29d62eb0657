// Gathers numbers into sets, by joining them two at a time.
#pragma once

#include "mesh/core/number_lists.hpp"

#include <algorithm>

namespace ritz {

class DisjointSets {
public:
    /// Each number below `count` starts alone.
    explicit DisjointSets(std::size_t count) : parents_(all_numbers(count)) {}

    /// The lowest member of a number's set.
    Index lowest(Index member) {
        while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
        return member;
    }

    void join(Index first, Index second) {
        const auto [low, high] = std::minmax({lowest(first), lowest(second)});
        parents_[high] = low;
    }

    /// lowest() of each number.
    std::vector<Index> all_lowest() {
        for (Index member = 0; member < std::ssize(parents_); ++member) parents_[member] = lowest(member);
        return parents_;
    }

private:
    std::vector<Index> parents_;
};

} // namespace ritz
