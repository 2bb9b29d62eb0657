// Reads the numbers of a binary file, in either byte order, and never past its end.
#pragma once

#include "base/error.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <string>
#include <string_view>

namespace ritz {

class ByteScanner {
public:
    /// `bytes` must outlive the scanner. `swapped` says that their order is not this machine's.
    ByteScanner(std::string path, std::string_view bytes, bool swapped)
        : path_(std::move(path)), bytes_(bytes), swapped_(swapped) {}

    std::size_t position() const { return position_; }
    bool at_end() const { return position_ == bytes_.size(); }

    void skip(std::size_t count) {
        if (count > bytes_.size() - position_)
            throw Error(fmt::format("`{}` ends in the middle of its data", path_), "the file is truncated or damaged");
        position_ += count;
    }

    template <class Number>
    Number read() {
        std::array<char, sizeof(Number)> image;
        skip(image.size());
        bytes_.copy(image.data(), image.size(), position_ - image.size());
        if (swapped_) std::reverse(image.begin(), image.end());
        return std::bit_cast<Number>(image);
    }

    [[noreturn]] void reject(const std::string& cause, const std::string& help = {}) const {
        throw Error(fmt::format("`{}`, byte {}: {}", path_, position_, cause), help);
    }

private:
    std::string path_;
    std::string_view bytes_;
    bool swapped_;
    std::size_t position_ = 0;
};

template <class Number>
void append_bytes(std::string& bytes, Number value, std::endian order = std::endian::native) {
    auto image = std::bit_cast<std::array<char, sizeof(Number)>>(value);
    if (order != std::endian::native) std::reverse(image.begin(), image.end());
    bytes.append(image.data(), image.size());
}

} // namespace ritz
