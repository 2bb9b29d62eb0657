// The partial derivatives that can be taken of a basis function.
#pragma once

#include <cstdint>

namespace ritz {

enum class Derivative : std::uint8_t { none, x, y, z, xx, xy, yy, xz, yz, zz };

} // namespace ritz
