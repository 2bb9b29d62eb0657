// NumPy's `.npy`: one array, after a header that gives its type and its shape.
#pragma once

#include "base/numbers.hpp"

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ritz {

/// No sizes for a lone number.
using ArrayShape = std::vector<std::size_t>;

/// As Python prints it: "(3,)".
std::string shape_text(const ArrayShape& shape);

template <class T>
struct ShapedArray {
    ArrayShape shape;
    /// The last index runs fastest.
    std::vector<T> values;
};

/// T is Index, Integer, double or Complex. The last index runs fastest.
template <class T>
std::string encode_npy(const ArrayShape& shape, std::span<const T> values);

/// Takes either order, either byte order, and any type of number whose values T holds exactly. Throws an Error that
/// names the file.
template <class T>
ShapedArray<T> decode_npy(const std::string& path, std::string_view bytes);

/// One string of bytes.
std::string encode_npy_text(std::string_view text);
std::string decode_npy_text(const std::string& path, std::string_view bytes);

} // namespace ritz
