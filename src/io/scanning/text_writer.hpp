// Builds the text of a file from rows of numbers. A real is written with the fewest digits that read back exactly.
#pragma once

#include "base/numbers.hpp"
#include "base/point.hpp"

#include <array>
#include <charconv>
#include <span>
#include <string>
#include <string_view>

namespace ritz {

/// Vertex numbers, which a mesh file counts from 1.
struct FromOne {
    std::span<const Index> vertices;
};

/// The first `count` coordinates of a point.
struct Coordinates {
    Point point;
    int count = 3;
};

class TextWriter {
public:
    /// Writes a line, with a space between its parts.
    template <class... Parts>
    void row(const Parts&... parts) {
        (put(parts), ...);
        if (text_.ends_with(' ')) text_.pop_back();
        text_ += '\n';
    }

    const std::string& text() const { return text_; }

private:
    void put(std::string_view word) { text_.append(word).push_back(' '); }
    void put(const FromOne& numbers) {
        for (const Index vertex : numbers.vertices) put(vertex + 1);
    }
    void put(const Coordinates& coordinates) {
        for (int axis = 0; axis < coordinates.count; ++axis) put(coordinates.point[axis]);
    }
    template <class Number>
    void put(std::span<Number> values) {
        for (const Number value : values) put(value);
    }
    template <class Number>
        requires std::is_arithmetic_v<Number>
    void put(Number value) {
        std::array<char, 32> digits;
        put(std::string_view(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr));
    }

    std::string text_;
};

} // namespace ritz
