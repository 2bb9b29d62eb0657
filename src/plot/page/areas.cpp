#include "plot/page/areas.hpp"

#include "base/assert.hpp"

#include <algorithm>

namespace ritz::plot {
namespace {

constexpr double knots_per_unit = 64;
/// Cairo's coordinates end not far beyond this, which only a view from very close reaches.
constexpr double farthest = 1e5;
/// A finer mesh is drawn sooner as an image.
constexpr std::ptrdiff_t most_triangles = 200'000;

std::uint64_t knot_at(const Point& place) {
    const auto whole = [](double length) {
        return static_cast<std::uint64_t>((length + farthest) * knots_per_unit + 0.499);
    };
    return whole(place.x) << 32 | whole(place.y);
}

Point place_of(std::uint64_t knot) {
    return {double(knot >> 32) / knots_per_unit - farthest, double(knot & 0xffffffff) / knots_per_unit - farthest, 0};
}

/// Twice the signed area, exactly.
double turn(std::uint64_t a, std::uint64_t b, std::uint64_t c) {
    return cross(place_of(b) - place_of(a), place_of(c) - place_of(a)).z;
}

/// As many segments arrive at each knot as leave it, so a walk can only end where it began.
std::vector<std::vector<Spot>> join(std::vector<std::pair<std::uint64_t, std::uint64_t>> segments) {
    std::sort(segments.begin(), segments.end());
    std::vector<bool> used(segments.size());
    std::vector<std::vector<Spot>> outlines;
    for (std::size_t first = 0; first < segments.size(); ++first) {
        std::vector<std::uint64_t> knots;
        for (std::size_t next = first; next < segments.size() && !used[next];) {
            used[next] = true;
            const auto [from, to] = segments[next];
            if (knots.empty() || turn(knots.back(), from, to) != 0) knots.push_back(from);
            if (to == segments[first].first) break;
            next = std::ranges::lower_bound(segments, std::pair(to, std::uint64_t{0})) - segments.begin();
            while (next < segments.size() && used[next]) ++next;
            RITZ_ASSERT(next < segments.size() && segments[next].first == to);
        }
        if (knots.size() < 3) continue;
        std::vector<Spot>& outline = outlines.emplace_back();
        for (const std::uint64_t knot : knots) outline.push_back({place_of(knot).x, place_of(knot).y});
    }
    return outlines;
}

} // namespace

int AreaCanvas::band_of(double value, const Paint& paint) {
    if (paint.scale == nullptr) {
        const auto band = std::ranges::find(layers_, paint.colour, &Layer::colour) - layers_.begin();
        if (band == std::ssize(layers_)) layers_.push_back({paint.colour});
        return static_cast<int>(band);
    }
    for (auto band = static_cast<int>(layers_.size()); band < paint.scale->band_count(); ++band)
        layers_.push_back({paint.scale->band_colour(band), paint.scale->edges()[band]});
    return paint.scale->band(value, paint.scale->band_count() / 2);
}

void AreaCanvas::triangle(const Vertex& a, const Vertex& b, const Vertex& c, const Paint& paint) {
    if (++triangle_count_ > most_triangles) room_ = -1;
    std::array<Corner, 3> corners;
    for (int i = 0; const Vertex* vertex : {&a, &b, &c}) {
        if (room_ < 0) return;
        const Point place = camera_.project(vertex->position);
        if (std::abs(place.x) < farthest && std::abs(place.y) < farthest && is_drawable(vertex->value))
            corners[i++] = {knot_at(place), vertex->value, band_of(vertex->value, paint)};
        else
            room_ = -1;
    }
    if (room_ < 0) return;
    // The plot's own coordinates tell which way a sliver turns.
    if (cross(b.position - a.position, c.position - a.position).z < 0) std::swap(corners[1], corners[2]);
    const std::array<Side, 3> sides{{{corners[0], corners[1]}, {corners[1], corners[2]}, {corners[2], corners[0]}}};
    for (const Side& side : sides) add_side(side);
    const auto [lowest, highest] = std::minmax({corners[0].band, corners[1].band, corners[2].band});
    for (int band = lowest + 1; band <= highest; ++band) {
        Segment isoline;
        for (const Side& side : sides)
            if (const bool leaves = side.first.band >= band; leaves != (side.second.band >= band))
                (leaves ? isoline.first : isoline.second) = crossing(side, band);
        add_segment(band, isoline);
    }
}

auto AreaCanvas::crossing(const Side& side, int band) const -> Knot {
    const auto [low, high] = side.first.band < band ? side : Side(side.second, side.first);
    const double share = std::clamp((layers_[band].level - low.value) / (high.value - low.value), 0.0, 1.0);
    return knot_at(place_of(low.knot) + share * (place_of(high.knot) - place_of(low.knot)));
}

auto AreaCanvas::part_in(const Side& side, int band) const -> Segment {
    const auto [from, to] = side;
    if (from.band < band && to.band < band) return {};
    return {from.band >= band ? from.knot : crossing(side, band), to.band >= band ? to.knot : crossing(side, band)};
}

void AreaCanvas::add_side(const Side& side) {
    const auto [from, to] = side;
    const auto neighbour = open_sides_.find({to.knot, from.knot});
    if (neighbour == open_sides_.end()) {
        if (open_sides_.try_emplace({from.knot, to.knot}, side).second) return;
        for (int band = 0; band <= std::max(from.band, to.band); ++band) add_segment(band, part_in(side, band));
        return;
    }
    // The two cancel, unless the function jumps here.
    const Side other = neighbour->second;
    open_sides_.erase(neighbour);
    const auto [lowest, highest] = std::minmax({from.band, to.band, other.first.band, other.second.band});
    for (int band = lowest + 1; band <= highest; ++band) {
        const Segment own = part_in(side, band);
        const Segment theirs = part_in(other, band);
        if (own == Segment(theirs.second, theirs.first)) continue;
        add_segment(band, own);
        add_segment(band, theirs);
    }
}

void AreaCanvas::add_segment(int band, Segment segment) {
    if (segment.first != segment.second && --room_ >= 0) layers_[band].segments.push_back(segment);
}

std::optional<std::vector<Area>> AreaCanvas::finish() && {
    for (const auto& [ends, side] : open_sides_)
        for (int band = 0; room_ >= 0 && band <= std::max(side.first.band, side.second.band); ++band)
            add_segment(band, part_in(side, band));
    if (room_ < 0) return std::nullopt;
    std::vector<Area> areas;
    for (Layer& layer : layers_)
        if (!layer.segments.empty()) areas.push_back({layer.colour, join(std::move(layer.segments))});
    return areas;
}

} // namespace ritz::plot
