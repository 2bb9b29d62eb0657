// What the parser must know of the standard library and of the settings.
#pragma once

#include "api/ritz.hpp"
#include "syntax/parse.hpp"

namespace ritz {

ParseOptions parse_options(const Settings& settings, const UnsavedFiles& unsaved);

} // namespace ritz
