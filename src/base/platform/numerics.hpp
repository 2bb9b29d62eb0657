// The functions of numbers that GNU's C library has and standard C++ lacks.
#pragma once

#include <array>
#include <cstdint>

namespace ritz::platform {

/// `lgamma`, without its write to a global variable where the C library can avoid it.
double log_gamma(double a);

/// The sequence of GNU's `random`, on any system: each word is the sum of the 3rd and the 31st before it.
class AdditiveGenerator {
public:
    explicit AdditiveGenerator(std::uint32_t seed = 1);

    /// From 0 to 2^31 - 1.
    std::int32_t next();

private:
    std::array<std::uint32_t, 31> words_{};
    std::size_t place_ = 0;
};

} // namespace ritz::platform
