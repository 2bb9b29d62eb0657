// The texts that the client has open, by their URIs, and what is wrong in them.
#pragma once

#include "analysis/compilation.hpp"

#include <map>

namespace ritz::lsp {

/// The path of a `file:` URI on this machine. Any other, such as that of a new text, gives a bare name.
std::string path_of_uri(std::string_view uri);

struct OpenDocument {
    std::string path;
    std::string text;
    std::int64_t version = 0;
};

struct Documents {
    analysis::Workspace workspace() const;
    /// As the client spells it, if the file is open.
    std::string uri_of(const std::string& path) const;
    /// For each open document, as a part of its main script. An error in an included file also marks the `include`.
    std::map<std::string, std::vector<analysis::Finding>> findings() const;

    Settings settings;
    std::map<std::string, OpenDocument> open;
};

} // namespace ritz::lsp
