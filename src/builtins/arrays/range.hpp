// `a:b`, `a:h:b` and a lone `:`, which make an array or take a slice of one.
#pragma once

#include "values/arrays/array.hpp"

#include <array>

namespace ritz {

template <class T>
struct NumberRange {
    static std::string script_name() { return type_of<T>().name + ":" + type_of<T>().name; }

    /// As they were written, since an array reads three as `first:step:last` and a slice as `first:last:step`.
    std::array<T, 3> parts{};
    int part_count = 0;
};

using IndexRange = NumberRange<Integer>;

} // namespace ritz
