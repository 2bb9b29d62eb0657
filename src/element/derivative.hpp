// The partial derivatives that can be taken of a basis function.
#pragma once

#include <array>
#include <cstdint>

namespace ritz {

enum class Derivative : std::uint8_t { none, x, y, z, xx, xy, yy, xz, yz, zz };

inline constexpr int derivative_count = 10;

constexpr int derivative_order(Derivative derivative) {
    return derivative == Derivative::none ? 0 : derivative <= Derivative::z ? 1 : 2;
}

/// The first derivative_order() entries are the axes along which it is taken.
constexpr std::array<int, 2> derivative_axes(Derivative derivative) {
    constexpr std::array<std::array<int, 2>, derivative_count> axes{
        {{}, {0}, {1}, {2}, {0, 0}, {0, 1}, {1, 1}, {0, 2}, {1, 2}, {2, 2}}};
    return axes[static_cast<int>(derivative)];
}

/// One more derivative of one whose order is below 2.
constexpr Derivative further(Derivative derivative, int axis) {
    using enum Derivative;
    constexpr Derivative table[4][3] = {{x, y, z}, {xx, xy, xz}, {xy, yy, yz}, {xz, yz, zz}};
    return table[static_cast<int>(derivative)][axis];
}

} // namespace ritz
