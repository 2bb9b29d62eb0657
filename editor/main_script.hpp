// Finds the script that a file is a part of, by following `include`.
#pragma once

#include "api/ritz.hpp"

namespace ritz::editor {

/// By their names, or because both lead to one file.
bool is_same_file(const std::string& a, const std::string& b);

/// What the editor knows of its files at one moment. It refers to no widget, so another thread may use it.
struct Workspace {
    /// The script that includes this file, directly or not, and that nothing includes; or else the file itself.
    /// Open scripts are tried in their order, then for an `.idp` the recent ones and those beside and above it.
    std::string main_script(const std::string& path) const;
    /// With the script itself.
    std::vector<std::string> parts_of(const std::string& script) const;
    /// Empty if it is neither open nor readable.
    std::string text_of(const std::string& path) const;

    /// A new script has its bare name for a path.
    UnsavedFiles open;
    std::vector<std::string> recent;
    std::vector<std::string> include_folders;
};

} // namespace ritz::editor
