#include "plot/page/legend.hpp"

#include "plot/page/axes.hpp"
#include "plot/paint/curves.hpp"
#include "plot/paint/raster.hpp"

#include <fmt/core.h>

namespace ritz::plot {
namespace {

constexpr std::size_t most_entries = 20;
constexpr double line_height = 18;
constexpr double padding = 6;
constexpr double widest_name = 200;

Rectangle grown(const Rectangle& inner, double margin) {
    return {inner.left - margin, inner.top - margin, inner.width + 2 * margin, inner.height + 2 * margin};
}

void draw_sample(const LegendEntry& entry, Spot start, double width, Figure& figure) {
    if (entry.is_area) return figure.patches.push_back({{start.x, start.y - 5.5, width, 11}, entry.colour});
    if (entry.style != LineStyle::none)
        Dasher(entry.style).advance(width, [&](double first, double last) {
            figure.add_rule({start.x + first * width, start.y}, {start.x + last * width, start.y},
                            {entry.colour, curve_width});
        });
    if (entry.marker != Marker::none)
        figure.symbols.push_back({entry.colour, {marker_outline(entry.marker, {start.x + width / 2, start.y})}});
}

} // namespace

Legend::Legend(const Stage& stage) : stage_(stage), sample_width_(stage.is_graph ? 30 : 16) {
    if (stage.view.colour_bar) entries_ = stage.legend();
    if (entries_.size() > most_entries) {
        const std::size_t rest = entries_.size() - (most_entries - 1);
        entries_.resize(most_entries);
        entries_.back() = {.name = verbatim(fmt::format("{} more", rest)), .style = LineStyle::none};
    }
    for (const LegendEntry& entry : entries_)
        width_ = std::max(width_, std::ceil(sample_width_ + 3 * padding + 2 +
                                            std::min(width_of(entry.name, number_size), widest_name)));
}

double Legend::height() const {
    return empty() ? 0 : line_height * static_cast<double>(entries_.size()) + padding;
}

bool Legend::is_clear(const Rectangle& place, const Rectangle& frame) const {
    const BoundingBox& box = stage_.box;
    const auto on_page = [&](const Point& point) {
        const auto share = [&](int axis) {
            const Range range{box.lower[axis], box.upper[axis]};
            return range.is_point() ? 0 : (point[axis] - range.middle()) / range.width() / graph_growth(stage_);
        };
        return Point{frame.centre().x + share(0) * frame.width, frame.centre().y - share(1) * frame.height};
    };
    const auto crosses = [&](const Point& from, const Point& to, double margin) {
        Point start = on_page(from);
        Point end = on_page(to);
        return clip_segment(start, end, grown(place, margin));
    };
    for (const Curve& curve : stage_.scene.curves)
        for (std::size_t i = 0; i < curve.points.size(); ++i)
            if (crosses(curve.points[i], curve.points[i], padding) ||
                (i > 0 && curve.style != LineStyle::none && crosses(curve.points[i - 1], curve.points[i], padding)))
                return false;
    // The labels of a slope lie along its two short sides.
    return std::ranges::none_of(stage_.scene.slopes, [&](const SlopeTriangle& slope) {
        return crosses(slope.from, slope.right_angle(), 22) || crosses(slope.to, slope.right_angle(), 22);
    });
}

std::optional<Spot> Legend::place_inside(const Rectangle& frame) const {
    constexpr double inset = 8;
    const Spot slack{frame.width - 2 * inset - width(), frame.height - 2 * inset - height()};
    if (empty() || !stage_.is_graph || stage_.scene.equal_axes || slack.x < 0 || slack.y < 0) return std::nullopt;
    for (const Spot share : {Spot{1, 0}, {0, 0}, {1, 1}, {0, 1}, {1, 0.5}, {0, 0.5}, {0.5, 0}, {0.5, 1}}) {
        const Spot corner{std::round(frame.left + inset + share.x * slack.x),
                          std::round(frame.top + inset + share.y * slack.y)};
        if (is_clear({corner.x, corner.y, width(), height()}, frame)) return corner;
    }
    return std::nullopt;
}

void Legend::draw(Spot corner, bool has_box, Figure& figure) const {
    if (has_box) {
        figure.patches.push_back({{corner.x, corner.y, width(), height()}, white});
        figure.add_outline(figure.patches.back().place, {0xb4b8bf, 0.7});
    }
    Spot place{corner.x + padding, corner.y + (padding + line_height) / 2};
    for (const LegendEntry& entry : entries_) {
        draw_sample(entry, place, sample_width_, figure);
        figure.texts.push_back({entry.name,
                                {place.x + sample_width_ + padding, place.y},
                                0,
                                number_size,
                                width() - sample_width_ - 2 * padding - 2});
        place.y += line_height;
    }
}

} // namespace ritz::plot
