// The language's own names, ordered for look-up.
#pragma once

#include "api/ritz.hpp"

#include <map>

namespace ritz::analysis {

using HelpEntries = std::vector<NameHelp>;

/// Every signature of each name. A member is named as ".n" is, and an option as "hmin=".
const std::map<std::string, HelpEntries, std::less<>>& vocabulary();

/// Empty if the language has no such name.
HelpEntries built_in_help(std::string_view name);

/// Whether it starts a declaration, as `real` and `varf` do.
bool is_built_in_type(std::string_view name);

/// The help of one option of a function or of a declaration, without the other meanings of its name.
HelpEntries option_help(std::string_view owner, const std::string& option);

} // namespace ritz::analysis
