// The few operations on dense vectors that the iterative methods share.
#pragma once

#include "algebra/linear_map.hpp"
#include "base/numbers.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

namespace ritz {

/// Conjugates `a`.
template <class Scalar>
Scalar inner_product(VectorView<Scalar> a, VectorView<Scalar> b) {
    // Independent sums let the compiler use vector instructions without reordering anything.
    constexpr std::size_t lanes = 4;
    std::array<Scalar, lanes> sums{};
    std::size_t i = 0;
    for (; i + lanes <= a.size(); i += lanes)
        for (std::size_t lane = 0; lane < lanes; ++lane) sums[lane] += conjugate(a[i + lane]) * b[i + lane];
    for (; i < a.size(); ++i) sums[0] += conjugate(a[i]) * b[i];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

template <class Scalar>
double euclidean_norm(VectorView<Scalar> x) {
    return std::sqrt(std::real(inner_product<Scalar>(x, x)));
}

/// y += factor x
template <class Scalar>
void add_multiple(Scalar factor, VectorView<Scalar> x, VectorSpan<Scalar> y) {
    for (std::size_t i = 0; i < x.size(); ++i) y[i] += factor * x[i];
}

/// Within a factor of sqrt(2) of the modulus, and much cheaper.
template <class Scalar>
double magnitude(Scalar value) {
    if constexpr (is_complex<Scalar>)
        return std::abs(value.real()) + std::abs(value.imag());
    else
        return std::abs(value);
}

/// Passes over what is not a number.
template <class Scalar>
double largest_magnitude(VectorView<Scalar> x) {
    constexpr std::size_t lanes = 4;
    std::array<double, lanes> largest{};
    std::size_t i = 0;
    for (; i + lanes <= x.size(); i += lanes)
        for (std::size_t lane = 0; lane < lanes; ++lane)
            largest[lane] = std::max(largest[lane], magnitude(x[i + lane]));
    for (; i < x.size(); ++i) largest[0] = std::max(largest[0], magnitude(x[i]));
    return *std::max_element(largest.begin(), largest.end());
}

template <class Scalar>
bool all_finite(VectorView<Scalar> x) {
    // Only an exponent of all ones carries into the sign. Unlike a test of each number, this vectorises.
    constexpr std::uint64_t unit = std::uint64_t{1} << 52;
    constexpr std::uint64_t exponent = 0x7ff * unit;
    const std::span parts(reinterpret_cast<const double*>(x.data()), x.size_bytes() / sizeof(double));
    std::uint64_t carries = 0;
    for (const double part : parts) carries |= (std::bit_cast<std::uint64_t>(part) & exponent) + unit;
    return carries >> 63 == 0;
}

} // namespace ritz
