// Whether a function can be compiled for several processors, for the loader to choose among, and call libmvec.
#pragma once

#include "base/platform/system.hpp"

// ThreadSanitizer is not yet running when the loader chooses.
#if RITZ_GLIBC && defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define RITZ_HAS_CLONES
#if __GLIBC_PREREQ(2, 35)
#define RITZ_HAS_VECTOR_TANH_AND_ATAN
#endif
#endif
