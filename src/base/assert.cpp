#include "base/assert.hpp"

#include <cstdio>
#include <cstdlib>

namespace ritz {

void fail_assertion(const char* condition, const char* file, int line) {
    std::fprintf(stderr, "%s:%d: a fault in Ritz: `%s` does not hold\n", file, line, condition);
    std::abort();
}

} // namespace ritz
