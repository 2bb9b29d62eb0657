// The text of a profile.
#pragma once

#include "runtime/session.hpp"

namespace ritz {

/// Puts what has been sampled down to lines, while its statements and their texts still exist.
void add_up_samples(Session& session);

/// Ends the session's profile.
std::string report_profile(Session& session);

} // namespace ritz
