// Arithmetic with no undefined case: integers wrap round, and a division by zero is an error.
#pragma once

#include "base/numbers.hpp"

#include <limits>

namespace ritz::checked {

[[noreturn]] void fail_division();

/// Integers are computed without their sign, where overflow is defined.
template <class T>
using Wrapping = std::conditional_t<std::is_same_v<T, Integer>, std::uint64_t, T>;

template <class T>
T add(T left, T right) {
    return static_cast<T>(static_cast<Wrapping<T>>(left) + static_cast<Wrapping<T>>(right));
}

template <class T>
T subtract(T left, T right) {
    return static_cast<T>(static_cast<Wrapping<T>>(left) - static_cast<Wrapping<T>>(right));
}

template <class T>
T multiply(T left, T right) {
    return static_cast<T>(static_cast<Wrapping<T>>(left) * static_cast<Wrapping<T>>(right));
}

template <class T>
T negate(T value) {
    return static_cast<T>(-static_cast<Wrapping<T>>(value));
}

template <class T>
T divide(T left, T right) {
    if (right == T{}) fail_division();
    if constexpr (std::is_same_v<T, Integer>) {
        if (right == -1) return negate(left);
    }
    return left / right;
}

inline Integer remainder(Integer left, Integer right) {
    if (right == 0) fail_division();
    return right == -1 ? 0 : left % right;
}

/// By squaring. For integers a negative exponent gives 0, unless the base is 1 or -1.
template <class T>
T power(T base, Integer exponent) {
    T result = 1;
    for (Integer rest = exponent; rest != 0; rest /= 2) {
        if (rest % 2 != 0) result = multiply(result, base);
        base = multiply(base, base);
    }
    if (exponent >= 0) return result;
    return result == T{} && std::is_same_v<T, Integer> ? T{} : T{1} / result;
}

/// Towards zero. What does not fit gives the lowest integer, as it does in FreeFEM.
inline Integer to_integer(double value) {
    constexpr double limit = 0x1p63;
    return value > -limit && value < limit ? static_cast<Integer>(value) : std::numeric_limits<Integer>::min();
}

} // namespace ritz::checked
