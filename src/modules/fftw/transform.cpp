#include "algebra/dense/fourier_module.hpp"

#include <fftw3.h>
#include <mutex>

namespace ritz {
namespace {

bool transform(std::span<const int> sizes, Complex* values, int sign) {
    // FFTW's planner has global state, which every interpreter of the process shares.
    static std::mutex planner;
    const std::lock_guard lock(planner);
    auto* data = reinterpret_cast<fftw_complex*>(values);
    fftw_plan plan = fftw_plan_dft(static_cast<int>(sizes.size()), sizes.data(), data, data, sign, FFTW_ESTIMATE);
    if (plan == nullptr) return false;
    fftw_execute(plan);
    fftw_destroy_plan(plan);
    return true;
}

} // namespace

extern "C" const Fftw ritz_fftw{transform};

} // namespace ritz
