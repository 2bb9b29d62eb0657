// What a message tells someone whose files may come from an older release.
#pragma once

#include <string>

namespace ritz::legacy {

/// For stored values whose number does not fit their array.
std::string advice_on_size();

} // namespace ritz::legacy
