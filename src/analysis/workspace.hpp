// An editor's files, and the script that each is a part of.
#pragma once

#include "api/ritz.hpp"
#include "base/source.hpp"

namespace ritz {
struct ParseOptions;
}

namespace ritz::analysis {

/// A range of bytes in a file's text.
struct FileSpan {
    std::string file;
    std::size_t begin = 0;
    std::size_t end = 0;

    bool operator==(const FileSpan&) const = default;
};

/// For what came through a macro, the use of the macro. Its file is empty if the place is not known.
FileSpan span_of(Location location, const Sources& sources);

/// What an editor knows of its files at one moment. It refers to nothing else, so another thread may use it.
struct Workspace {
    /// The script that includes this file, directly or not, and that nothing includes; or else the file itself.
    /// Open scripts are tried in their order, then for an `.idp` the recent ones and those beside and above it.
    std::string main_script(const std::string& path) const;
    /// With the script itself.
    std::vector<std::string> parts_of(const std::string& script) const;
    /// Empty if it is neither open nor readable.
    std::string text_of(const std::string& path) const;
    /// Those of a run in the script's folder.
    ParseOptions options_for(const std::string& script) const;

    /// A new script has its bare name for a path.
    UnsavedFiles open;
    std::vector<std::string> recent;
    Settings settings;
};

} // namespace ritz::analysis
