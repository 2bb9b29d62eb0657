// ZIP archives without compression, which is what NumPy's `.npz` files are.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

namespace ritz {

std::uint32_t crc32_of(std::string_view bytes);

/// The same members give the same bytes.
class ZipWriter {
public:
    /// Throws an Error once the archive would pass the format's limits, 4 GB and 65534 members.
    void add(std::string_view name, std::string_view content);
    std::string finish() &&;

private:
    std::string members_, directory_;
    std::uint16_t count_ = 0;
};

/// The members' contents, which point into `bytes`. Throws an Error if one is compressed or has changed.
std::map<std::string, std::string_view> read_zip(const std::string& path, std::string_view bytes);

} // namespace ritz
