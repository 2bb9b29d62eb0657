// Which unknowns a Schur complement keeps, as a script says it.
#pragma once

#include "base/error.hpp"
#include "values/arrays/array.hpp"

#include <algorithm>

namespace ritz {

struct ComplementNumbers {
    /// `kept` gives each unknown's number in the complement or -1; or else, being shorter, it lists those to keep.
    ComplementNumbers(const Array<Integer>& kept, Integer order)
        : numbers(kept.size() == order ? kept.to_vector() : std::vector<Integer>(order, -1)) {
        for (Integer k = 0; kept.size() != order && k < kept.size(); ++k) {
            check_index(kept[k], order);
            numbers[kept[k]] = k;
        }
        for (const Integer number : numbers) {
            if (number >= std::numeric_limits<int>::max()) fail("a Schur complement cannot have an unknown {}", number);
            count = std::max(count, number + 1);
        }
    }

    std::vector<Integer> numbers;
    Integer count = 0;
};

} // namespace ritz
