#include "mesh/generate/grid.hpp"

#include "mesh/search/box_tree.hpp"

namespace ritz {

Grid::Grid(std::span<const Point> points) {
    const BoundingBox box = box_around(points);
    lower_ = box.lower;
    size_ = std::max({box.upper.x - box.lower.x, box.upper.y - box.lower.y, 1e-300});
}

GridPoint Grid::nearest(const Point& point) const {
    const auto rounded = [&](double offset) {
        const double fraction = offset / size_;
        return std::int32_t(std::llround((fraction > -0.5 ? std::min(fraction, 1.5) : -0.5) * (0.5 * side))) + side / 4;
    };
    return {rounded(point.x - lower_.x), rounded(point.y - lower_.y)};
}

Point Grid::position(const GridPoint& point) const {
    const Point offset = step() * (point - GridPoint{side / 4, side / 4});
    return {lower_.x + offset.x, lower_.y + offset.y};
}

} // namespace ritz
