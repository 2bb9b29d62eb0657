#include "plot/paint/camera.hpp"

#include <numbers>

namespace ritz::plot {
namespace {

constexpr double default_view_angle = 30;
/// Room around a box in perspective, for the labels of its axes.
constexpr Spot label_room{62, 36};

Point times(const Point& a, const Point& b) {
    return {a.x * b.x, a.y * b.y, a.z * b.z};
}

Point unit(const Point& vector, const Point& if_zero) {
    const double size = length(vector);
    return size > 1e-12 && std::isfinite(size) ? (1 / size) * vector : if_zero;
}

/// Rodrigues' formula.
Point rotate(const Point& vector, const Point& axis, double angle) {
    return std::cos(angle) * vector + std::sin(angle) * cross(axis, vector) +
           (dot(axis, vector) * (1 - std::cos(angle))) * axis;
}

/// Half the size along each axis. An axis with no extent gets one, so that it can be drawn.
Point half_sizes(const BoundingBox& box, bool equal_axes) {
    Point half = 0.5 * (box.upper - box.lower);
    const double largest = std::max({half.x, half.y, half.z});
    for (int axis = 0; axis < 3; ++axis) {
        if (!Range{box.lower[axis], box.upper[axis]}.is_point()) continue;
        const double size = equal_axes ? largest : std::abs(box.lower[axis]);
        half[axis] = size > 1e-290 ? 0.1 * size : 1;
    }
    return half;
}

} // namespace

Camera::Camera(const Stage& stage, const Rectangle& area)
    : perspective_(stage.view.perspective), centre_(0.5 * (stage.box.lower + stage.box.upper)), origin_(area.centre()) {
    if (perspective_)
        fit_perspective(stage, area);
    else
        fit_flat(stage, area);
    const Viewpoint& viewpoint = stage.view.viewpoint;
    origin_ = {area.centre().x + viewpoint.zoom * (origin_.x - area.centre().x),
               area.centre().y + viewpoint.zoom * (origin_.y - area.centre().y)};
    scale_ *= viewpoint.zoom;
    origin_ = {origin_.x + scale_ * viewpoint.pan_x, origin_.y - scale_ * viewpoint.pan_y};

    // The frame grows with the zoom until it fills the area. Whole pixels keep its lines sharp.
    const double growth = std::max(viewpoint.zoom, 1.0);
    const double width = std::clamp(std::ceil(frame_.width * growth), std::min(24.0, area.width), area.width);
    const double height = std::clamp(std::ceil(frame_.height * growth), std::min(24.0, area.height), area.height);
    frame_ = {std::round(area.centre().x - width / 2), std::round(area.centre().y - height / 2), width, height};
}

void Camera::fit_flat(const Stage& stage, const Rectangle& area) {
    const bool equal_axes = stage.scene.equal_axes && !stage.value_axis;
    Point half = half_sizes(stage.box, equal_axes);
    if (!stage.scene.box) {
        const double margin = 0.04 * std::sqrt(half.x) * std::sqrt(half.y);
        half = equal_axes ? half + Point{margin, margin, 0} : graph_growth(stage) * half;
    }
    const double largest = std::max(half.x, half.y);
    stretch_ = {1 / largest, 1 / largest, 1 / largest};
    if (!equal_axes) stretch_ = {1 / half.x, area.height / area.width / half.y, 1 / half.z};
    orient({0, 0, 1}, {0, 1, 0});
    half = times(half, stretch_);
    scale_ = std::min(area.width / half.x, area.height / half.y) / 2;
    frame_ = {0, 0, 2 * scale_ * half.x, 2 * scale_ * half.y};
}

void Camera::fit_perspective(const Stage& stage, const Rectangle& area) {
    const Point half = half_sizes(stage.box, stage.scene.equal_axes && !stage.value_axis);
    const Point size = stage.box.upper - stage.box.lower;
    const double largest = std::max({size.x, size.y, stage.value_axis ? 0 : size.z, 1e-290}) / 2;
    stretch_ = {1 / largest, 1 / largest, stage.value_axis ? 0.6 / half.z : 1 / largest};
    if (!stage.scene.equal_axes) stretch_ = {1 / half.x, 1 / half.y, 0.8 / half.z};
    stretch_.z *= stage.view.height_scale;

    const CameraSetting& setting = stage.scene.camera;
    const Point default_direction = unit({0.5, -0.85, 0.52}, {});
    centre_ = setting.focal_point.value_or(centre_);
    const Point offset = setting.position ? times(*setting.position - centre_, stretch_) : Point{};
    const Point direction = unit(offset, default_direction);
    Point up = unit(setting.up.value_or(Point{}), {0, 0, 1});
    if (length(cross(up, direction)) < 1e-6) up = std::abs(direction.y) < 0.9 ? Point{0, 1, 0} : Point{0, 0, 1};
    const double half_angle = setting.view_angle.value_or(default_view_angle) * std::numbers::pi / 360;
    const bool placed = length(offset) > 1e-12;
    distance_ = placed ? length(offset) : 2.2 / std::sin(half_angle);
    clipping_ = {0.02 * distance_, std::numeric_limits<double>::infinity()};

    // The size is chosen before the user's turns, so that it does not change while they drag.
    orient(direction, up);
    frame_ = area;
    if (placed) {
        scale_ = area.height / (2 * distance_ * std::tan(half_angle));
    } else {
        Range across;
        Range down;
        for (int number = 0; number < 8; ++number) {
            const Point place = project(corner(stage.box, number));
            across.include(place.x - origin_.x);
            down.include(place.y - origin_.y);
        }
        const Spot room = stage.scene.axes ? label_room : Spot{8, 8};
        scale_ = std::min(std::max(area.width - 2 * room.x, 8.0) / std::max(across.width(), 1e-3),
                          std::max(area.height - 2 * room.y, 8.0) / std::max(down.width(), 1e-3));
        if (!setting.focal_point) origin_ = {origin_.x - scale_ * across.middle(), origin_.y - scale_ * down.middle()};
        if (!setting.focal_point && stage.view.viewpoint == Viewpoint{})
            frame_ = {0, 0, scale_ * across.width() + 2 * room.x, scale_ * down.width() + 2 * room.y};
    }

    const Viewpoint& viewpoint = stage.view.viewpoint;
    const Point turned = rotate(direction, up, viewpoint.turn);
    const Point right = unit(cross(up, turned), {1, 0, 0});
    const Point tilted = rotate(turned, right, -viewpoint.tilt);
    orient(tilted, cross(tilted, right));
    const double backwards = distance_ * (viewpoint.focal_length - 1);
    distance_ += backwards;
    clipping_.lower = 0.02 * distance_;
    if (!setting.clipping.empty())
        clipping_ = {std::max(clipping_.lower, setting.clipping.lower * stretch_.x + backwards),
                     setting.clipping.upper * stretch_.x + backwards};
}

void Camera::orient(const Point& towards_eye, const Point& up) {
    const Point right = unit(cross(up, towards_eye), {1, 0, 0});
    rows_ = {times(right, stretch_), times(cross(towards_eye, right), stretch_), times(towards_eye, stretch_)};
}

Point Camera::from_eye(const Point& eye) const {
    // The rows are orthonormal but for the stretch, so their transpose nearly inverts them.
    const Point sum = eye.x * rows_[0] + eye.y * rows_[1] + eye.z * rows_[2];
    return {sum.x / stretch_.x / stretch_.x, sum.y / stretch_.y / stretch_.y, sum.z / stretch_.z / stretch_.z};
}

Point Camera::displacement(double x, double y) const {
    return from_eye({x / scale_, -y / scale_, 0});
}

Point Camera::point_at(Spot spot) const {
    return centre_ + displacement(spot.x - origin_.x, spot.y - origin_.y);
}

bool Camera::faces(const Point& point, const Point& normal) const {
    return dot(normal, perspective_ ? centre_ + from_eye({0, 0, distance_}) - point : Point{0, 0, 1}) > 0;
}

} // namespace ritz::plot
