#include "base/platform/numerics.hpp"

#include "base/platform/system.hpp"

#include <cmath>

namespace ritz::platform {

double log_gamma(double a) {
#if RITZ_LINUX
    int sign = 0;
    return ::lgamma_r(a, &sign);
#else
    return std::lgamma(a);
#endif
}

AdditiveGenerator::AdditiveGenerator(std::uint32_t seed) {
    // Park and Miller's generator gives the first words, and ten rounds hide their pattern.
    constexpr std::int64_t multiplier = 16807;
    constexpr std::int64_t modulus = 2147483647;
    std::int64_t word = static_cast<std::int32_t>(seed == 0 ? 1 : seed);
    for (std::uint32_t& first : words_) {
        first = static_cast<std::uint32_t>(word);
        word = (word * multiplier % modulus + modulus) % modulus;
    }
    for (std::size_t step = 0; step < 10 * words_.size(); ++step) next();
}

std::int32_t AdditiveGenerator::next() {
    std::uint32_t& oldest = words_[(place_ + 3) % words_.size()];
    oldest += words_[place_];
    place_ = (place_ + 1) % words_.size();
    return static_cast<std::int32_t>(oldest >> 1U);
}

} // namespace ritz::platform
