// What FreeFEM's files `freefem++.pref` ask for.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace ritz {

struct Preferences {
    std::optional<int> verbosity;
    std::vector<std::string> include_folders;
    /// To load before the script.
    std::vector<std::string> plugins;
};

/// The system's file, the user's, and that of the working folder if it is trusted; a later one wins. A line that makes
/// no sense gets a warning.
Preferences read_preferences(bool trusts_working_folder);

/// The items of a list that has one of the `separators` between them.
std::vector<std::string> split_list(std::string_view list, std::string_view separators);

} // namespace ritz
