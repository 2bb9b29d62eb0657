// Ends a run so that, however many ranks fail and whatever the others are waiting for, one message is printed.
#pragma once

#include "base/communicator.hpp"

namespace ritz {

/// `ranks` are all of them, in a communicator that serves nothing else. Returns the code that this rank exits with
/// once all have come. If this rank failed and the others do not come soon, it aborts them all.
int agree_on_ending(const Communicator& ranks, int exit_code, const std::string& message);

} // namespace ritz
