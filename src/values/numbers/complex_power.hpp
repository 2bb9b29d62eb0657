// The power of one complex number to another.
#pragma once

#include "symbolic/complex_expression.hpp"
#include "values/numbers/checked.hpp"

namespace ritz {

/// It has the same cases as power() in a graph.
inline Complex complex_power(Complex base, Complex exponent) {
    if (is_small_whole(exponent)) return checked::power(base, static_cast<Integer>(exponent.real()));
    return base == 0.0 ? std::pow(0.0, exponent.real()) : std::pow(base, exponent);
}

} // namespace ritz
