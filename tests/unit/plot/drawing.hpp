// Two ways for a test to see what a scene draws.
#pragma once

#include "plot/page/render.hpp"
#include "plot/paint/painter.hpp"
#include "plot/picture.hpp"

namespace ritz::plot {

/// Adds up what is painted.
struct Measures final : Canvas {
    explicit Measures(const Scene& scene) {
        const Stage stage(scene, scene.view);
        const Camera camera = camera_for(stage, {});
        paint_surfaces(stage, camera, *this);
        paint_lines(stage, camera, *this);
    }
    void triangle(const Vertex& a, const Vertex& b, const Vertex& c, const Paint&) override {
        area += length(cross(b.position - a.position, c.position - a.position)) / 2;
    }
    void line(const Point& from, const Point& to, const Pen&) override {
        line_length += length(to - from);
        steps.push_back(to - from);
    }

    double area = 0;
    double line_length = 0;
    std::vector<Point> steps;
};

/// A scene drawn to pixels.
struct Drawing {
    explicit Drawing(const Scene& scene)
        : stage(scene, scene.view), camera(camera_for(stage, {})), image(to_pixels(render(stage, {}))) {}

    Colour at(const Point& point) const {
        const Point place = camera.project(point);
        return image.pixels[static_cast<int>(place.y) * image.width + static_cast<int>(place.x)];
    }

    Stage stage;
    Camera camera;
    Image image;
};

} // namespace ritz::plot
