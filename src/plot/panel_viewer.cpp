#include "plot/panel_viewer.hpp"

#include <fmt/core.h>

namespace ritz::plot {
namespace {

constexpr double key_zoom = 1.5;
constexpr double radians_per_pixel = 0.008;
constexpr double cut_step = 0.05;
constexpr double usual_opacity = 0.4;

bool are_frames_of_one_animation(const Scene& a, const Scene& b) {
    const auto contents = [](const Scene& scene) {
        return std::array{scene.meshes.size(), scene.scalars.size(), scene.vectors.size(), scene.curves.size()};
    };
    const BoundingBox first = content_box(a);
    const BoundingBox second = content_box(b);
    const double movement = length(first.lower - second.lower) + length(first.upper - second.upper);
    return a.view == b.view && contents(a) == contents(b) && movement <= 0.1 * length(first.upper - first.lower);
}

void multiply(double& value, double factor, double least, double most) {
    value = std::clamp(value * factor, least, most);
}

void toggle(bool& flag) {
    flag = !flag;
}

} // namespace

void PanelViewer::show(ScenePtr scene) {
    if (!scene_ || !are_frames_of_one_animation(*scene_, *scene)) {
        const Viewpoint viewpoint = view_.viewpoint;
        view_ = scene->view;
        if (keeps_viewpoint_ || scene->keeps_viewpoint) view_.viewpoint = viewpoint;
    }
    stage_.reset();
    scene_ = std::move(scene);
    restage();
}

void PanelViewer::restage() {
    stage_.emplace(*scene_, view_);
}

bool PanelViewer::can_cut() const {
    return !is_flat(content_box(*scene_));
}

bool PanelViewer::press(char key, Spot cursor) {
    if (!change_view(key, cursor)) return false;
    restage();
    return true;
}

bool PanelViewer::change_view(char key, Spot cursor) {
    switch (key) {
    case '+': zoom(key_zoom, cursor); break;
    case '-': zoom(1 / key_zoom, cursor); break;
    case '=': view_ = scene_->view; break;
    case '*': toggle(keeps_viewpoint_); break;
    case '3':
        toggle(view_.perspective);
        view_.viewpoint = {};
        break;
    case 'z': multiply(view_.viewpoint.focal_length, 1.2, 0.3, 100); break;
    case 'Z': multiply(view_.viewpoint.focal_length, 1 / 1.2, 0.3, 100); break;
    case 'h': multiply(view_.height_scale, 1 / 1.2, least_height_scale, most_height_scale); break;
    case 'H': multiply(view_.height_scale, 1.2, least_height_scale, most_height_scale); break;
    case 'a': multiply(view_.arrow_size, 1 / 1.2, least_arrow_size, most_arrow_size); break;
    case 'A': multiply(view_.arrow_size, 1.2, least_arrow_size, most_arrow_size); break;
    case 'n': change_isovalue_count(1 / 1.5); break;
    case 'N': change_isovalue_count(1.5); break;
    case 'f': toggle(view_.fill); break;
    case 'v': toggle(view_.colour_bar); break;
    case 'm': toggle(view_.mesh); break;
    case 'B': toggle(view_.boundary); break;
    case 'b': toggle(view_.black_and_white); break;
    case 'g': toggle(view_.grey); break;
    case 'l': toggle(view_.lighting); break;
    case 's': toggle(view_.streamlines); break;
    case 't': view_.opacity = view_.opacity < 1 ? 1 : usual_opacity; break;
    case 'k': view_.part = static_cast<ComplexPart>((static_cast<int>(view_.part) + 1) % complex_part_count); break;
    case 'i': view_.colour_range = visible_values(*stage_, camera()); break;
    case 'I': view_.colour_range = {}; break;
    case 'c': toggle(view_.cut); break;
    case 'x':
        view_.cut_axis = (view_.cut_axis.value_or(1) + 1) % 3;
        view_.cut = true;
        break;
    case '[': place_cut(view_.cut_shift - cut_step); break;
    case ']': place_cut(view_.cut_shift + cut_step); break;
    case 'r': break;
    default: return false;
    }
    return true;
}

void PanelViewer::change_isovalue_count(double factor) {
    const ColourScale& scale = stage_->scalar_scale.empty() ? stage_->arrow_scale : stage_->scalar_scale;
    const double wanted = factor * static_cast<double>(scale.isovalues().size());
    view_.isovalue_count =
        std::clamp(static_cast<int>(factor > 1 ? std::ceil(wanted) : std::floor(wanted)), 1, max_isovalue_count);
}

void PanelViewer::zoom(double factor, Spot cursor) {
    const Point held = camera().point_at(cursor);
    multiply(view_.viewpoint.zoom, factor, 0.05, 1e7);
    stage_->view.viewpoint = view_.viewpoint;
    const Point moved = camera().project(held);
    if (std::isfinite(moved.x)) pan(cursor.x - moved.x, cursor.y - moved.y);
}

void PanelViewer::pan(double x, double y) {
    const double scale = camera().scale();
    view_.viewpoint.pan_x += x / scale;
    view_.viewpoint.pan_y -= y / scale;
    stage_->view.viewpoint = view_.viewpoint;
}

void PanelViewer::rotate(double x, double y) {
    view_.viewpoint.turn -= radians_per_pixel * x;
    view_.viewpoint.tilt += radians_per_pixel * y;
    stage_->view.viewpoint = view_.viewpoint;
}

void PanelViewer::place_cut(double shift) {
    view_.cut = true;
    view_.cut_shift = std::clamp(shift, -1.0, 1.0);
    restage();
}

std::string PanelViewer::describe(Spot cursor) const {
    const Camera camera = this->camera();
    const std::optional<Vertex> found = probe(*stage_, camera, cursor);
    if (!found && (view_.perspective || !camera.frame().contains(cursor))) return {};
    Point point = found ? found->position : camera.point_at(cursor);
    for (int axis = 0; axis < 2; ++axis)
        if (scene_->axis_settings[axis].is_logarithmic) point[axis] = std::pow(10.0, point[axis]);
    std::string text = fmt::format("x = {}   y = {}", number_label(point.x, 5), number_label(point.y, 5));
    if (found && can_cut()) text += "   z = " + number_label(point.z, 5);
    if (found) text += (scene_->scalars.empty() ? "   magnitude = " : "   value = ") + number_label(found->value, 5);
    return text;
}

} // namespace ritz::plot
