// The number types that every folder shares.
#pragma once

#include <complex>
#include <cstdint>
#include <type_traits>

namespace ritz {

/// Numbers vertices, cells, degrees of freedom and matrix entries.
using Index = std::int32_t;
/// The language's `int`.
using Integer = std::int64_t;
using Complex = std::complex<double>;

/// Stands for "none" where an Index is expected.
inline constexpr Index no_index = -1;

template <class Scalar>
inline constexpr bool is_complex = std::is_same_v<Scalar, Complex>;

/// Unlike std::conj, keeps a real number real.
template <class Scalar>
Scalar conjugate(Scalar value) {
    if constexpr (is_complex<Scalar>) return std::conj(value);
    return value;
}

} // namespace ritz
