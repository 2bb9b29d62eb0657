#include "plot/page/render.hpp"

#include "plot/page/annotations.hpp"
#include "plot/page/areas.hpp"
#include "plot/page/axes.hpp"
#include "plot/paint/curves.hpp"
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
        const Shape shape{{{{to_pixels(eye[0]), a.value}, {to_pixels(eye[1]), b.value}, {to_pixels(eye[2]), c.value}}},
                          paint,
                          lit_ ? light(cross(eye[1] - eye[0], eye[2] - eye[0])) : 256};
        paint.opacity < 1 ? hold(shape) : draw(shape);
    }

    void line(const Point& from, const Point& to, const Pen& pen) override {
        const Vertex start{to_pixels(camera_.to_eye(from))};
        const Vertex end{to_pixels(camera_.to_eye(to))};
        hold({{start, end, between(start, end, 0.5)}, {pen.colour}, 0, pen.width});
    }

    /// Lines and what is not opaque are then held back, and drawn last, from the farthest to the nearest.
    void sort_from_now_on() { sorts_ = true; }

    /// Empty if nothing was drawn.
    Image finish() && {
        std::ranges::stable_sort(held_, {}, &Shape::nearness);
        for (const Shape& shape : held_) draw(shape);
        return raster_ ? std::move(*raster_).finish(samples_) : Image{};
    }

private:
    /// In pixels: a triangle, or if it has a width, a line with its middle as the third vertex.
    struct Shape {
        std::array<Vertex, 3> vertices;
        Paint paint;
        unsigned light = 256;
        double width = 0;

        double nearness() const { return vertices[0].position.z + vertices[1].position.z + vertices[2].position.z; }
    };

    void draw(const Shape& shape) {
        const auto& [a, b, c] = shape.vertices;
        if (shape.width > 0)
            raster().line(a.position, b.position, shape.paint.colour, shape.width * density_);
        else
            raster().triangle(a, b, c, shape.paint, shape.light, 1.3 * density_);
    }

    void hold(const Shape& shape) {
        if (!sorts_) return draw(shape);
        if (is_drawable(shape.nearness())) held_.push_back(shape);
    }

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
    bool sorts_ = false;
    std::vector<Shape> held_;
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

} // namespace

Page cropped(const Stage& stage, Page page) {
    const Layout layout = lay_out(stage, page);
    const Rectangle frame = Camera(stage, layout.area).frame();
    page.width =
        std::ceil(std::max(page.width - (layout.area.width - frame.width), std::min(layout.text_width, page.width)));
    page.height -= layout.area.height - std::max(frame.height, layout.side_height);
    return page;
}

Camera camera_for(const Stage& stage, const Page& page) {
    return {stage, lay_out(stage, page).area};
}

Figure render(const Stage& stage, const Page& page) {
    const Layout layout = lay_out(stage, page);
    const Camera camera(stage, layout.area);
    Figure figure{page.width, page.height, camera.frame()};
    PixelCanvas pixels(stage, camera, page);
    paint_walls(stage, camera, pixels);
    if (stage.view.opacity < 1 && stage.has_depth()) pixels.sort_from_now_on();
    // The curves of a graph lie over its grid, and their dashes have round ends.
    const bool as_vectors = (page.vectors || stage.is_graph) && !stage.has_depth();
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
    figure.markers = curve_markers(stage, camera);
    annotate(stage, layout, camera, figure);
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
