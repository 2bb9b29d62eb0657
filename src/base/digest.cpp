#include "base/digest.hpp"

#include <cstring>

namespace ritz {
namespace {

/// One to one in either argument, so a change in one word always reaches the end.
std::uint64_t mix(std::uint64_t state, std::uint64_t word) {
    state = (state ^ word) * 0x9e3779b97f4a7c15;
    state = (state ^ state >> 32) * 0xd6e8feb86659fd93;
    return state ^ state >> 29;
}

} // namespace

Digest digest_of(std::span<const std::byte> bytes, Digest earlier) {
    // Independent lanes hide the latency of the products.
    using Lanes = std::array<std::uint64_t, 4>;
    Lanes lanes{earlier[0], earlier[1] + 1, bytes.size(), 3};
    const auto absorb = [&](const std::byte* block) {
#pragma GCC unroll 4
        for (std::size_t lane = 0; lane < std::tuple_size_v<Lanes>; ++lane) {
            std::uint64_t word = 0;
            std::memcpy(&word, block + lane * sizeof word, sizeof word);
            lanes[lane] = mix(lanes[lane], word) + lane;
        }
    };
    for (; bytes.size() >= sizeof(Lanes); bytes = bytes.subspan(sizeof(Lanes))) absorb(bytes.data());
    if (!bytes.empty()) {
        std::array<std::byte, sizeof(Lanes)> padded{};
        std::memcpy(padded.data(), bytes.data(), bytes.size());
        absorb(padded.data());
    }
    Digest digest{1, 2};
    for (const std::uint64_t lane : lanes) digest = {mix(digest[0], lane), mix(digest[1] + digest[0], lane)};
    return digest;
}

} // namespace ritz
