// States what a kernel relies on. The sanitized builds check it; the others only compile it.
#pragma once

namespace ritz {

#ifdef RITZ_ASSERTIONS
inline constexpr bool checks_assertions = true;
#else
inline constexpr bool checks_assertions = false;
#endif

[[noreturn]] void fail_assertion(const char* condition, const char* file, int line);

} // namespace ritz

/// For faults of Ritz's own. What a script or a file can cause is an Error.
#define RITZ_ASSERT(...)                                                                                               \
    (!ritz::checks_assertions || (__VA_ARGS__) ? void() : ritz::fail_assertion(#__VA_ARGS__, __FILE__, __LINE__))
