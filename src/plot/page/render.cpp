#include "plot/page/render.hpp"

#include "plot/page/annotations.hpp"
#include "plot/page/areas.hpp"
#include "plot/paint/painter.hpp"
#include "plot/paint/raster.hpp"

#include <map>

namespace ritz::plot {
namespace {

/// Beyond this many segments, an image makes the smaller file.
constexpr std::size_t most_vector_segments = 60'000;

class PixelCanvas final : public Canvas {
public:
    PixelCanvas(const Stage& stage, const Camera& camera, const Page& page)
        : camera_(camera), stage_(stage), samples_(page.smooth ? 2 : 1), density_(page.resolution * samples_),
          columns_(pixel_count(camera.frame().width, page)), rows_(pixel_count(camera.frame().height, page)),
          lit_(stage.view.lighting && stage.view.perspective) {}

    void triangle(const Vertex& a, const Vertex& b, const Vertex& c, const Paint& paint) override {
        const std::array<Point, 3> eye{camera_.to_eye(a.position), camera_.to_eye(b.position),
                                       camera_.to_eye(c.position)};
        raster().triangle({to_pixels(eye[0]), a.value}, {to_pixels(eye[1]), b.value}, {to_pixels(eye[2]), c.value},
                          paint, lit_ ? light(cross(eye[1] - eye[0], eye[2] - eye[0])) : 256, 1.3 * density_);
    }

    void line(const Point& from, const Point& to, const Pen& pen) override {
        raster().line(to_pixels(camera_.to_eye(from)), to_pixels(camera_.to_eye(to)), pen.colour, pen.width * density_);
    }

    /// Empty if nothing was drawn.
    Image finish() && { return raster_ ? std::move(*raster_).finish(samples_) : Image{}; }

private:
    int pixel_count(double size, const Page& page) const {
        return samples_ * static_cast<int>(std::ceil(size * page.resolution));
    }

    Raster& raster() {
        if (!raster_) raster_.emplace(columns_, rows_, stage_.has_depth());
        return *raster_;
    }

    Point to_pixels(const Point& eye) const {
        return density_ * (camera_.to_page(eye) - Point{camera_.frame().left, camera_.frame().top, 0});
    }

    /// A lamp above the left shoulder lights both sides, gently enough that colours can still be read off the bar.
    static unsigned light(const Point& normal) {
        const double facing = std::abs(dot(normal, {-0.33, 0.5, 0.8})) / length(normal);
        return facing >= 0 ? static_cast<unsigned>(256 * std::min(0.66 + 0.4 * facing, 1.0)) : 256;
    }

    const Camera& camera_;
    const Stage& stage_;
    int samples_;
    double density_;
    int columns_;
    int rows_;
    bool lit_;
    std::optional<Raster> raster_;
};

/// Gathers lines into one stroke for each pen, in the order in which the pens first appear.
class StrokeCanvas final : public Canvas {
public:
    explicit StrokeCanvas(const Camera& camera) : camera_(camera) {}

    void triangle(const Vertex&, const Vertex&, const Vertex&, const Paint&) override {}

    void line(const Point& from, const Point& to, const Pen& pen) override {
        if (overflowed()) return;
        Point start = camera_.project(from);
        Point end = camera_.project(to);
        const Rectangle& frame = camera_.frame();
        if (!clip_segment(start, end, {frame.left - 4, frame.top - 4, frame.width + 8, frame.height + 8})) return;
        const auto [entry, is_new] = numbers_.try_emplace({pen.colour, pen.width}, strokes_.size());
        if (is_new) strokes_.push_back({pen, {}});
        std::vector<Spot>& ends = strokes_[entry->second].ends;
        ends.insert(ends.end(), {{start.x, start.y}, {end.x, end.y}});
        ++count_;
    }

    bool overflowed() const { return count_ > most_vector_segments; }
    std::vector<Stroke> finish() && { return std::move(strokes_); }

private:
    const Camera& camera_;
    std::map<std::pair<Colour, double>, std::size_t> numbers_;
    std::vector<Stroke> strokes_;
    std::size_t count_ = 0;
};

class ProbeCanvas final : public Canvas {
public:
    ProbeCanvas(const Camera& camera, Spot spot) : camera_(camera), spot_{spot.x, spot.y, 0} {}

    void triangle(const Vertex& a, const Vertex& b, const Vertex& c, const Paint&) override {
        const Point p = camera_.project(a.position) - spot_;
        const Point q = camera_.project(b.position) - spot_;
        const Point r = camera_.project(c.position) - spot_;
        const Point areas{cross(q, r).z, cross(r, p).z, cross(p, q).z};
        const Point weights = (1 / (areas.x + areas.y + areas.z)) * areas;
        const double depth = dot(weights, {p.z, q.z, r.z});
        if (!(weights.x > -1e-9 && weights.y > -1e-9 && weights.z > -1e-9) || (found && depth < depth_)) return;
        depth_ = depth;
        found = Vertex{weights.x * a.position + weights.y * b.position + weights.z * c.position,
                       dot(weights, {a.value, b.value, c.value})};
    }
    void line(const Point&, const Point&, const Pen&) override {}

    std::optional<Vertex> found;

private:
    const Camera& camera_;
    Point spot_;
    double depth_ = 0;
};

class RangeCanvas final : public Canvas {
public:
    explicit RangeCanvas(const Camera& camera) : camera_(camera) {}

    void triangle(const Vertex& a, const Vertex& b, const Vertex& c, const Paint&) override {
        for (const Vertex* vertex : {&a, &b, &c})
            if (const Point place = camera_.project(vertex->position); camera_.frame().contains({place.x, place.y}))
                range.include(vertex->value);
    }
    void line(const Point&, const Point&, const Pen&) override {}

    Range range;

private:
    const Camera& camera_;
};

Rectangle content_area(const Stage& stage, const Page& page) {
    const Margins margins = margins_for(stage);
    return {margins.left, margins.top, std::max(page.width - margins.left - margins.right, 32.0),
            std::max(page.height - margins.top - margins.bottom, 32.0)};
}

} // namespace

Page cropped(const Stage& stage, Page page) {
    const Rectangle area = content_area(stage, page);
    const Rectangle frame = Camera(stage, area).frame();
    const double caption_width = std::min(8.0 * static_cast<double>(stage.scene.caption.size()), page.width);
    page.width = std::max(page.width - (area.width - frame.width), caption_width);
    page.height -= area.height - std::max(frame.height, side_height(stage));
    return page;
}

Camera camera_for(const Stage& stage, const Page& page) {
    return {stage, content_area(stage, page)};
}

Figure render(const Stage& stage, const Page& page) {
    const Camera camera = camera_for(stage, page);
    Figure figure{page.width, page.height, camera.frame()};
    PixelCanvas pixels(stage, camera, page);
    paint_walls(stage, camera, pixels);
    const bool as_vectors = page.vectors && !stage.has_depth();
    bool lines_drawn = false;
    if (as_vectors) {
        StrokeCanvas strokes(camera);
        paint_lines(stage, camera, strokes);
        lines_drawn = !strokes.overflowed();
        if (lines_drawn) figure.content = std::move(strokes).finish();
    }
    // Areas would hide the lines of the image, and have no order between two things that overlap.
    const std::size_t filled_count = stage.has_fields() ? stage.scalars.size() : stage.scene.meshes.size();
    std::optional<std::vector<Area>> areas;
    if (lines_drawn && filled_count == 1) {
        AreaCanvas canvas(camera, most_vector_segments);
        paint_surfaces(stage, camera, canvas);
        areas = std::move(canvas).finish();
    }
    if (areas)
        figure.areas = std::move(*areas);
    else
        paint_surfaces(stage, camera, pixels);
    if (!lines_drawn) paint_lines(stage, camera, pixels);
    figure.image = std::move(pixels).finish();
    annotate(stage, camera, figure);
    return figure;
}

std::optional<Vertex> probe(const Stage& stage, const Camera& camera, Spot spot) {
    if (!camera.frame().contains(spot)) return std::nullopt;
    ProbeCanvas canvas(camera, spot);
    paint_values(stage, camera, canvas);
    return canvas.found;
}

Range visible_values(const Stage& stage, const Camera& camera) {
    RangeCanvas canvas(camera);
    paint_values(stage, camera, canvas);
    return canvas.range;
}

} // namespace ritz::plot
