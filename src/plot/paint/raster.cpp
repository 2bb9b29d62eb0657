#include "plot/paint/raster.hpp"

namespace ritz::plot {
namespace {

/// Triangles overlap by this much, so that rounding leaves no gap between them.
constexpr double overlap = 1e-6;

/// The pixels from `first` to before `end`.
struct PixelSpan {
    int first;
    int end;
};

/// The first of `count` pixels whose centre is beyond `position`. Quicker than std::floor on a plain x86-64.
int pixel_after(double position, int count) {
    return static_cast<int>(std::max(0.0, std::min(static_cast<double>(count), position + 0.5)));
}

PixelSpan pixels_between(double from, double to, int count) {
    return {pixel_after(from - overlap, count), pixel_after(to + overlap, count)};
}

/// A linear function of the position, from its values at the vertices of a triangle.
struct Slope {
    Slope(const Point& ab, const Point& ac, double inverse_area, double along_ab, double along_ac)
        : x((along_ab * ac.y - along_ac * ab.y) * inverse_area), y((along_ac * ab.x - along_ab * ac.x) * inverse_area) {
    }

    double x;
    double y;
};

double edge_x(const Point& top, const Point& bottom, double y) {
    const double height = bottom.y - top.y;
    return height > 0 ? top.x + (bottom.x - top.x) * std::clamp((y - top.y) / height, 0.0, 1.0) : bottom.x;
}

} // namespace

bool clip_segment(Point& from, Point& to, const Rectangle& rectangle) {
    const Point step = to - from;
    if (!is_drawable(step.x + step.y + step.z)) return false;
    if (rectangle.contains({from.x, from.y}) && rectangle.contains({to.x, to.y})) return true;
    Range kept{0, 1};
    const std::array<Range, 2> limits{{{rectangle.left, rectangle.right()}, {rectangle.top, rectangle.bottom()}}};
    for (int axis = 0; axis < 2; ++axis) {
        const double to_lower = limits[axis].lower - from[axis];
        const double to_upper = limits[axis].upper - from[axis];
        if (step[axis] == 0) {
            if (to_lower > 0 || to_upper < 0) return false;
            continue;
        }
        kept.lower = std::max(kept.lower, std::min(to_lower / step[axis], to_upper / step[axis]));
        kept.upper = std::min(kept.upper, std::max(to_lower / step[axis], to_upper / step[axis]));
    }
    to = from + kept.upper * step;
    from = from + kept.lower * step;
    return !kept.empty();
}

Raster::Raster(int width, int height, bool has_depth)
    : image_{width, height, std::vector<Colour>(static_cast<std::size_t>(width) * height, white)},
      depths_(has_depth ? image_.pixels.size() : 0, -std::numeric_limits<float>::infinity()) {}

void Raster::triangle(const Vertex& a, const Vertex& b, const Vertex& c, const Paint& paint, unsigned light,
                      double line_width) {
    const Point* top = &a.position;
    const Point* middle = &b.position;
    const Point* bottom = &c.position;
    if (middle->y < top->y) std::swap(top, middle);
    if (bottom->y < middle->y) std::swap(middle, bottom);
    if (middle->y < top->y) std::swap(top, middle);
    const PixelSpan rows = pixels_between(top->y, bottom->y, image_.height);
    if (rows.first >= rows.end) return;
    const PixelSpan reach = pixels_between(std::min({top->x, middle->x, bottom->x}),
                                           std::max({top->x, middle->x, bottom->x}), image_.width);
    if (reach.first >= reach.end) return;

    const Point ab = b.position - a.position;
    const Point ac = c.position - a.position;
    const double inverse_area = 1 / (ab.x * ac.y - ab.y * ac.x);
    if (!is_drawable(inverse_area)) return;
    const Slope value_slope(ab, ac, inverse_area, b.value - a.value, c.value - a.value);
    const Slope depth_slope(ab, ac, inverse_area, ab.z, ac.z);
    const double steepness = std::min(std::abs(depth_slope.x) + std::abs(depth_slope.y), 6.0);
    const double first_depth = a.position.z - (line_width / 2 + 1) * (steepness + 0.2);
    // Rounding errors on a sliver must not carry its values beyond those of its vertices.
    const double least = std::min({a.value, b.value, c.value});
    const double most = std::max({a.value, b.value, c.value});
    int band = paint.scale != nullptr ? std::min(last_band_, paint.scale->band_count() - 1) : 0;
    const bool is_opaque = paint.opacity >= 1 || depths_.empty();
    const auto weight = static_cast<unsigned>(256 * paint.opacity);

    for (int row = rows.first; row < rows.end; ++row) {
        const double y = row + 0.5;
        const double one_side = edge_x(*top, *bottom, y);
        const double other_side = y < middle->y ? edge_x(*top, *middle, y)
                                                : (bottom->y > middle->y ? edge_x(*middle, *bottom, y) : middle->x);
        const PixelSpan columns =
            pixels_between(std::min(one_side, other_side), std::max(one_side, other_side), image_.width);
        const std::size_t start = static_cast<std::size_t>(row) * image_.width;
        const double down = y - a.position.y;
        for (int column = columns.first; column < columns.end; ++column) {
            const double across = column + 0.5 - a.position.x;
            if (!depths_.empty()) {
                const auto depth = static_cast<float>(first_depth + depth_slope.x * across + depth_slope.y * down);
                if (depth < depths_[start + column]) continue;
                if (is_opaque) depths_[start + column] = depth;
            }
            Colour colour = paint.colour;
            if (paint.scale != nullptr) {
                const double value = a.value + value_slope.x * across + value_slope.y * down;
                band = paint.scale->band(std::max(least, std::min(most, value)), band);
                colour = paint.scale->band_colour(band);
            }
            Colour& pixel = image_.pixels[start + column];
            colour = blend(black, colour, light);
            pixel = is_opaque ? colour : blend(pixel, colour, weight);
        }
    }
    last_band_ = band;
}

void Raster::cover(int x, int y, double depth, Colour colour, double coverage) {
    const std::size_t pixel = static_cast<std::size_t>(y) * image_.width + x;
    if (!depths_.empty() && depth < depths_[pixel]) return;
    image_.pixels[pixel] =
        blend(image_.pixels[pixel], colour, static_cast<unsigned>(256 * std::clamp(coverage, 0.0, 1.0)));
}

void Raster::disc(const Point& centre, Colour colour, double radius) {
    const PixelSpan rows = pixels_between(centre.y - radius, centre.y + radius, image_.height);
    const PixelSpan columns = pixels_between(centre.x - radius, centre.x + radius, image_.width);
    for (int y = rows.first; y < rows.end; ++y)
        for (int x = columns.first; x < columns.end; ++x)
            cover(x, y, centre.z, colour, radius + 0.25 - length({x + 0.5 - centre.x, y + 0.5 - centre.y, 0}));
}

void Raster::line(Point from, Point to, Colour colour, double width) {
    if (!clip_segment(from, to, {-width, -width, image_.width + 2 * width, image_.height + 2 * width})) return;
    if (width > 2.2) {
        disc(from, colour, width / 2);
        disc(to, colour, width / 2);
    }
    // Each pixel along the longer direction belongs to one segment of a chain, so joints are not darkened.
    const bool steep = std::abs(to.y - from.y) > std::abs(to.x - from.x);
    if (steep) {
        std::swap(from.x, from.y);
        std::swap(to.x, to.y);
    }
    if (to.x < from.x) std::swap(from, to);
    const int long_count = steep ? image_.height : image_.width;
    const int cross_count = steep ? image_.width : image_.height;
    const PixelSpan along{pixel_after(from.x, long_count), pixel_after(to.x, long_count)};
    if (along.first >= along.end) return;
    const Point slope = (1 / (to.x - from.x)) * (to - from);
    const double reach = width / 2 * std::sqrt(1 + slope.y * slope.y);
    for (int i = along.first; i < along.end; ++i) {
        const Point centre = from + (i + 0.5 - from.x) * slope;
        const PixelSpan across = pixels_between(centre.y - reach - 0.5, centre.y + reach + 0.5, cross_count);
        for (int j = across.first; j < across.end; ++j) {
            const double coverage = std::min(j + 1.0, centre.y + reach) - std::max(j + 0.0, centre.y - reach);
            cover(steep ? j : i, steep ? i : j, centre.z, colour, coverage);
        }
    }
}

Image Raster::finish(int factor) && {
    if (factor == 1) return std::move(image_);
    Image half{image_.width / 2, image_.height / 2, {}};
    half.pixels.reserve(static_cast<std::size_t>(half.width) * half.height);
    for (std::size_t y = 0; y < static_cast<std::size_t>(half.height); ++y) {
        const Colour* upper = &image_.pixels[2 * y * image_.width];
        const Colour* lower = upper + image_.width;
        for (int x = 0; x < 2 * half.width; x += 2)
            half.pixels.push_back(blend(blend(upper[x], upper[x + 1], 128), blend(lower[x], lower[x + 1], 128), 128));
    }
    return half;
}

} // namespace ritz::plot
