// Decodes the arrays of VTK's XML files: text, base64 or raw bytes, in place or appended, and perhaps compressed.
#pragma once

#include "io/vtk/xml_module.hpp"

namespace ritz {

class VtuArrays {
public:
    /// `root` is the element `VTKFile`, and `appended` what follows the underscore in `AppendedData`.
    /// The arguments must outlive the object.
    VtuArrays(const std::string& path, const XmlElement& root, std::string_view appended, bool is_appended_raw)
        : path_(path), root_(root), appended_(appended), is_appended_raw_(is_appended_raw) {}

    /// The numbers of a `DataArray`, of which there must be `expected` unless that is negative.
    std::vector<double> values(const XmlElement& array, std::int64_t expected = -1) const;
    /// The value of an attribute that counts something.
    std::int64_t count(const XmlElement& element, const std::string& attribute) const;

    [[noreturn]] void reject(const XmlElement& element, const std::string& cause, const std::string& help = {}) const;

private:
    class Stream;

    bool is_swapped() const;
    std::string bytes(const XmlElement& array) const;
    std::string inflated(const XmlElement& array, Stream& stream) const;

    const std::string& path_;
    const XmlElement& root_;
    std::string_view appended_;
    bool is_appended_raw_;
};

} // namespace ritz
