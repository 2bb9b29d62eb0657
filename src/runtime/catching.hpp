// Whether an error that is thrown now would reach a script's `catch`.
#pragma once

#include "runtime/session.hpp"

namespace ritz {

struct Catching : Service {
    /// How many `try` blocks are running.
    int depth = 0;
};

} // namespace ritz
