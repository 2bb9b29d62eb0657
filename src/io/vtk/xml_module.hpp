// XML from Expat and compressed blocks from zlib, as VTK's newer files need them.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

namespace ritz {

struct XmlElement {
    /// Empty if it has none.
    std::string_view attribute(const std::string& key) const {
        const auto found = attributes.find(key);
        return found == attributes.end() ? std::string_view() : found->second;
    }

    std::string name;
    /// The name of the element that holds it.
    std::string parent;
    std::map<std::string, std::string> attributes;
    /// Its own, without that of the elements in it.
    std::string text;
    std::size_t line = 0;
};

struct XmlModule {
    /// The elements of a UTF-8 text, in the order in which they start. Throws an Error that names `path` and the line.
    std::vector<XmlElement> (*parse)(const std::string& path, std::string_view text);
    /// False unless `packed` gives exactly the bytes of `unpacked`.
    bool (*inflate)(std::string_view packed, std::span<char> unpacked);
};

} // namespace ritz
