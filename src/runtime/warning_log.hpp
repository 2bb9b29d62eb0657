// Keeps a session's warnings with their places, for an editor.
#pragma once

#include "base/diagnostic.hpp"
#include "runtime/session.hpp"

namespace ritz {

/// A session that has this service prints no warnings.
struct WarningLog : Service {
    std::vector<Diagnostic> warnings;
};

} // namespace ritz
