// The text of a profile.
#pragma once

#include "runtime/session.hpp"

namespace ritz {

/// Ends the session's profile.
std::string report_profile(Session& session);

} // namespace ritz
