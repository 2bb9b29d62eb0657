// The discrete Fourier transform, from FFTW.
#pragma once

#include "base/numbers.hpp"

#include <span>

namespace ritz {

struct Fftw {
    /// In place and not normalised. The last of the `sizes` is that of the index that varies fastest, and `sign`, 1 or
    /// -1, is that of the exponent. False if FFTW has no plan for it.
    bool (*transform)(std::span<const int> sizes, Complex* values, int sign);
};

} // namespace ritz
