// What each Operation computes. Numbers and batches of points share these definitions.
#pragma once

#include "symbolic/expression.hpp"

#include <algorithm>
#include <cmath>

namespace ritz {

/// Calls `use` with a function of two numbers, of its own type for each operation so that loops can inline it.
template <class Use>
[[gnu::always_inline]] inline auto with_function(Operation operation, Use use) {
    using enum Operation;
    switch (operation) {
    case negate: return use([](double a, double) { return -a; });
    case logical_not: return use([](double a, double) { return a == 0 ? 1.0 : 0.0; });
    case abs: return use([](double a, double) { return std::abs(a); });
    case sign: return use([](double a, double) { return (a > 0 ? 1.0 : 0.0) - (a < 0 ? 1.0 : 0.0); });
    case floor: return use([](double a, double) { return std::floor(a); });
    case ceil: return use([](double a, double) { return std::ceil(a); });
    case truncate: return use([](double a, double) { return std::trunc(a); });
    case sqrt: return use([](double a, double) { return std::sqrt(a); });
    case exp: return use([](double a, double) { return std::exp(a); });
    case log: return use([](double a, double) { return std::log(a); });
    case log10: return use([](double a, double) { return std::log10(a); });
    case sin: return use([](double a, double) { return std::sin(a); });
    case cos: return use([](double a, double) { return std::cos(a); });
    case tan: return use([](double a, double) { return std::tan(a); });
    case asin: return use([](double a, double) { return std::asin(a); });
    case acos: return use([](double a, double) { return std::acos(a); });
    case atan: return use([](double a, double) { return std::atan(a); });
    case sinh: return use([](double a, double) { return std::sinh(a); });
    case cosh: return use([](double a, double) { return std::cosh(a); });
    case tanh: return use([](double a, double) { return std::tanh(a); });
    case asinh: return use([](double a, double) { return std::asinh(a); });
    case acosh: return use([](double a, double) { return std::acosh(a); });
    case atanh: return use([](double a, double) { return std::atanh(a); });
    case erf: return use([](double a, double) { return std::erf(a); });
    case erfc: return use([](double a, double) { return std::erfc(a); });
    case add: return use([](double a, double b) { return a + b; });
    case subtract: return use([](double a, double b) { return a - b; });
    case multiply: return use([](double a, double b) { return a * b; });
    case divide: return use([](double a, double b) { return a / b; });
    case power: return use([](double a, double b) { return std::pow(a, b); });
    case remainder: return use([](double a, double b) { return std::fmod(a, b); });
    case atan2: return use([](double a, double b) { return std::atan2(a, b); });
    case hypot: return use([](double a, double b) { return std::hypot(a, b); });
    // As in FreeFEM, the second operand unless the first beats it, which a NaN never does.
    case min: return use([](double a, double b) { return a < b ? a : b; });
    case max: return use([](double a, double b) { return a > b ? a : b; });
    case less: return use([](double a, double b) { return a < b ? 1.0 : 0.0; });
    case less_equal: return use([](double a, double b) { return a <= b ? 1.0 : 0.0; });
    case equal: return use([](double a, double b) { return a == b ? 1.0 : 0.0; });
    case not_equal: return use([](double a, double b) { return a != b ? 1.0 : 0.0; });
    case logical_and: return use([](double a, double b) { return a != 0 && b != 0 ? 1.0 : 0.0; });
    case logical_or: break;
    }
    return use([](double a, double b) { return a != 0 || b != 0 ? 1.0 : 0.0; });
}

inline int operand_count(Operation operation) {
    using enum Operation;
    constexpr std::array binary{add, subtract, multiply, divide,     power, remainder, atan2,       hypot,
                                min, max,      less,     less_equal, equal, not_equal, logical_and, logical_or};
    return std::ranges::find(binary, operation) != binary.end() ? 2 : 1;
}

/// Whether the first operand may make the second needless.
inline bool is_short_circuit(Operation operation) {
    return operation == Operation::logical_and || operation == Operation::logical_or;
}

inline bool is_piecewise_constant(Operation operation) {
    using enum Operation;
    constexpr std::array steps{logical_not, sign,  floor,     ceil,        truncate,  less,
                               less_equal,  equal, not_equal, logical_and, logical_or};
    return std::ranges::find(steps, operation) != steps.end();
}

} // namespace ritz
