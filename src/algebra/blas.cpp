#include "algebra/blas.hpp"

#include <cstdlib>

namespace ritz {
namespace {

/// OpenBLAS reads it once, as it is loaded, and has no other way to be told.
constexpr const char* thread_variable = "OPENBLAS_NUM_THREADS";

} // namespace

QuietBlasStart::QuietBlasStart() : changed_environment_(std::getenv(thread_variable) == nullptr) {
    if (changed_environment_) setenv(thread_variable, "1", 0);
}

QuietBlasStart::~QuietBlasStart() {
    if (changed_environment_) unsetenv(thread_variable);
}

} // namespace ritz
