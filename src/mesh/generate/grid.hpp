// The integer grid on which plane triangulations are made. Both predicates are exact on it, and rounding to it wipes
// out the last bits of the given points, in which one machine's sines and cosines differ from another's.
#pragma once

#include "base/point.hpp"

#include <compare>
#include <cstdint>
#include <span>

namespace ritz {

/// Each coordinate is from 0 to Grid::side.
struct GridPoint {
    std::int32_t x = 0;
    std::int32_t y = 0;
    auto operator<=>(const GridPoint&) const = default;
};

/// In steps of the grid.
inline Point operator-(const GridPoint& a, const GridPoint& b) {
    return {double(a.x - b.x), double(a.y - b.y)};
}

inline double squared_length(const Point& in_plane) {
    return in_plane.x * in_plane.x + in_plane.y * in_plane.y;
}

/// Twice the area of the triangle: positive if c is on the left of the line from a to b.
inline std::int64_t turn(const GridPoint& a, const GridPoint& b, const GridPoint& c) {
    return std::int64_t(b.x - a.x) * (c.y - a.y) - std::int64_t(b.y - a.y) * (c.x - a.x);
}

/// Whether d is strictly inside the circle through the corners of a counterclockwise triangle.
inline bool in_circle(const GridPoint& a, const GridPoint& b, const GridPoint& c, const GridPoint& d) {
    __extension__ using Wide = __int128;
    const auto lift = [&](const GridPoint& p) {
        return Wide(std::int64_t(p.x - d.x) * (p.x - d.x) + std::int64_t(p.y - d.y) * (p.y - d.y));
    };
    return lift(a) * turn(d, b, c) + lift(b) * turn(d, c, a) + lift(c) * turn(d, a, b) > 0;
}

/// A square with the given points in its middle half.
class Grid {
public:
    static constexpr std::int32_t side = 1 << 30;

    explicit Grid(std::span<const Point> points);

    /// A point beyond the square is brought to its edge.
    GridPoint nearest(const Point& point) const;
    Point position(const GridPoint& point) const;
    /// The length of one step.
    double step() const { return size_ / (0.5 * side); }

private:
    Point lower_;
    double size_;
};

/// The grid point that is nearest to `point` + `offset`, short of the square's edge.
inline GridPoint shifted(const GridPoint& point, const Point& offset) {
    const auto rounded = [](double coordinate) {
        // Written so that a NaN fails the first test.
        return !(coordinate > 1)             ? 1
               : coordinate > Grid::side - 1 ? Grid::side - 1
                                             : (std::int32_t(2 * coordinate) + 1) / 2;
    };
    return {rounded(point.x + offset.x), rounded(point.y + offset.y)};
}

} // namespace ritz
