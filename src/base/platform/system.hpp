// Which systems' own calls this folder may make. The rest of Ritz keeps to standard C++ and POSIX.
// RITZ_PORTABLE chooses the fallbacks everywhere, which is how they are tested on Linux.
#pragma once

// Any header of the C library says whether it is GNU's.
#include <cstdlib>

#if defined(__linux__) && !defined(RITZ_PORTABLE)
#define RITZ_LINUX 1
#else
#define RITZ_LINUX 0
#endif

#if RITZ_LINUX && defined(__GLIBC__)
#define RITZ_GLIBC 1
#else
#define RITZ_GLIBC 0
#endif
