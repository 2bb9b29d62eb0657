// Turns the triangles of a flat plot into one area for each colour. Area k covers band k and all above it, and they are
// drawn upwards, so no viewer's smoothing can show a seam between two of them.
#pragma once

#include "plot/paint/camera.hpp"

#include <optional>
#include <unordered_map>

namespace ritz::plot {

/// The triangles must not overlap, and have either one scale or plain colours.
class AreaCanvas final : public Canvas {
public:
    AreaCanvas(const Camera& camera, std::size_t most_segments)
        : camera_(camera), room_(std::ptrdiff_t(most_segments)) {}

    void triangle(const Vertex& a, const Vertex& b, const Vertex& c, const Paint& paint) override;
    void line(const Point& /*from*/, const Point& /*to*/, const Pen& /*pen*/) override {}

    /// None if an image would serve better.
    std::optional<std::vector<Area>> finish() &&;

private:
    /// Two whole coordinates on a fine grid, so that neighbours agree on it whatever their rounding.
    using Knot = std::uint64_t;
    using Segment = std::pair<Knot, Knot>;
    struct Corner {
        Knot knot = 0;
        double value = 0;
        int band = 0;
    };
    using Side = std::pair<Corner, Corner>;
    struct SegmentHash {
        std::size_t operator()(const Segment& segment) const { return 31 * segment.first + segment.second; }
    };
    struct Layer {
        Colour colour = white;
        /// Where it starts, on a scale.
        double level = 0;
        /// They have the area on one side.
        std::vector<Segment> segments;
    };

    int band_of(double value, const Paint& paint);
    Knot crossing(const Side& side, int band) const;
    /// The part of a side that lies in a layer; a point if there is none.
    Segment part_in(const Side& side, int band) const;
    void add_side(const Side& side);
    void add_segment(int band, Segment segment);

    const Camera& camera_;
    /// For more segments. It is negative once the attempt is given up.
    std::ptrdiff_t room_;
    std::ptrdiff_t triangle_count_ = 0;
    std::vector<Layer> layers_;
    /// The sides that have met no neighbour yet.
    std::unordered_map<Segment, Side, SegmentHash> open_sides_;
};

} // namespace ritz::plot
