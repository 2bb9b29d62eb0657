// Carries the points of a scene onto the page.
#pragma once

#include "plot/paint/figure.hpp"
#include "plot/paint/stage.hpp"

namespace ritz::plot {

class Camera {
public:
    /// Fits the stage's box into `area`, then moves to the view's viewpoint.
    Camera(const Stage& stage, const Rectangle& area);

    /// To the right, upwards and towards the eye, where the scene's box has a half-size of 1.
    Point to_eye(const Point& point) const {
        const Point offset = point - centre_;
        return {dot(offset, rows_[0]), dot(offset, rows_[1]), dot(offset, rows_[2])};
    }
    /// A place on the page, with a z that grows towards the eye and is linear on the page across a triangle.
    /// Not a number for what the eye cannot see.
    Point to_page(const Point& eye) const {
        if (!perspective_) return {origin_.x + scale_ * eye.x, origin_.y - scale_ * eye.y, scale_ * eye.z};
        const double away = distance_ - eye.z;
        const double factor =
            away < clipping_.lower || away > clipping_.upper ? std::nan("") : scale_ * distance_ / away;
        return {origin_.x + factor * eye.x, origin_.y - factor * eye.y, factor * eye.z};
    }
    Point project(const Point& point) const { return to_page(to_eye(point)); }

    /// The point at a place on the page, in the plane through the scene's centre that faces the eye.
    Point point_at(Spot spot) const;
    /// The displacement in the scene that moves a point in that plane by `x` and `y` on the page.
    Point displacement(double x, double y) const;
    /// Whether the eye is on the side of a plane that its normal points to.
    bool faces(const Point& point, const Point& normal) const;

    /// Units of the page for one unit of Viewpoint's pan.
    double scale() const { return scale_; }
    /// The part of the area that the scene takes.
    const Rectangle& frame() const { return frame_; }

private:
    void fit_flat(const Stage& stage, const Rectangle& area);
    void fit_perspective(const Stage& stage, const Rectangle& area);
    void orient(const Point& towards_eye, const Point& up);
    Point from_eye(const Point& eye) const;

    bool perspective_;
    Point centre_;
    /// Multiplies each coordinate.
    Point stretch_;
    std::array<Point, 3> rows_;
    double distance_ = 0;
    Range clipping_;
    double scale_ = 1;
    Spot origin_;
    Rectangle frame_;
};

/// How much larger than its content the frame of a graph is. The labels of slopes need room.
inline double graph_growth(const Stage& stage) {
    return stage.scene.box ? 1 : stage.scene.slopes.empty() ? 1.06 : 1.12;
}

/// Corner `number` of eight, whose bits choose the upper end of each axis.
inline Point corner(const BoundingBox& box, int number) {
    return {(number & 1) != 0 ? box.upper.x : box.lower.x, (number & 2) != 0 ? box.upper.y : box.lower.y,
            (number & 4) != 0 ? box.upper.z : box.lower.z};
}

} // namespace ritz::plot
