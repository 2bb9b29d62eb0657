// 128 bits that stand for a block of bytes, so that two blocks can be compared when one is gone.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace ritz {

using Digest = std::array<std::uint64_t, 2>;

/// Accidents do not defeat it, but it is no cryptographic hash. `earlier` chains blocks.
Digest digest_of(std::span<const std::byte> bytes, Digest earlier = {});

} // namespace ritz
