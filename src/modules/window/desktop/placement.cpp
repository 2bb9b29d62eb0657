#include "modules/window/desktop/placement.hpp"

#include "modules/window/desktop/memory.hpp"
#include "modules/window/desktop/scale.hpp"

#include <FL/Fl.H>
#include <algorithm>
#include <fmt/core.h>
#include <optional>
#include <sstream>

namespace ritz::desktop {
namespace {

/// Room for the window manager's frame.
constexpr int side_margin = 4;
constexpr int top_margin = 32;
constexpr int bottom_margin = 8;
constexpr int least_height = 300;
constexpr const char* editor_name = "editor";

/// Of the screen that holds a point, less its panels and the room for a frame.
WindowBox free_area(int x, int y) {
    WindowBox screen;
    WindowBox work;
    Fl::screen_xywh(screen.x, screen.y, screen.width, screen.height, x, y);
    Fl::screen_work_area(work.x, work.y, work.width, work.height, x, y);
    const int left = std::max(screen.x, work.x) + scaled(side_margin);
    const int top = std::max(screen.y, work.y) + scaled(top_margin);
    return {left, top, std::min(screen.right(), work.right()) - scaled(side_margin) - left,
            std::min(screen.y + screen.height, work.y + work.height) - scaled(bottom_margin) - top};
}

WindowBox moved_onto_screen(WindowBox box) {
    const WindowBox area = free_area(box.x + box.width / 2, box.y + box.height / 2);
    box.width = std::min(box.width, area.width);
    box.height = std::min(box.height, area.height);
    box.x = std::clamp(box.x, area.x, area.right() - box.width);
    box.y = std::clamp(box.y, area.y, area.y + area.height - box.height);
    return box;
}

/// A laptop has one arrangement on its own screen, and another at a desk.
std::string memory_name(const std::string& window) {
    WindowBox screen;
    Fl::screen_xywh(screen.x, screen.y, screen.width, screen.height, 0);
    return fmt::format("{}-on-{}x{}", window, screen.width, screen.height);
}

std::optional<WindowBox> remembered(const std::string& window) {
    constexpr int farthest = 100'000;
    WindowBox box;
    std::istringstream text(recall(memory_name(window)));
    if (!(text >> box.x >> box.y >> box.width >> box.height)) return std::nullopt;
    if (std::max({box.x, box.y, box.width, box.height}) > farthest || std::min(box.x, box.y) < -farthest)
        return std::nullopt;
    box.width = std::max(box.width, scaled(least_window_width));
    box.height = std::max(box.height, scaled(least_height));
    return moved_onto_screen(box);
}

WindowBox editor_box() {
    if (const std::optional<WindowBox> box = remembered(editor_name)) return *box;
    WindowBox first_screen;
    Fl::screen_xywh(first_screen.x, first_screen.y, first_screen.width, first_screen.height, 0);
    const WindowBox area = free_area(first_screen.x, first_screen.y);
    const int shared = area.width - 2 * scaled(side_margin);
    const int width = std::max({shared - scaled(usual_plot.width), shared / 2, scaled(least_window_width)});
    return moved_onto_screen(
        {area.x, area.y, std::min(width, scaled(usual_editor.width)), scaled(usual_editor.height)});
}

/// On the wider side of the editor. If neither is wide enough, at the edge, as narrow as it can be.
WindowBox plot_box(int rank) {
    const WindowBox editor = editor_box();
    const WindowBox area = free_area(editor.x + editor.width / 2, editor.y + editor.height / 2);
    const int on_left = editor.x - area.x;
    const int on_right = area.right() - editor.right();
    const int width = std::clamp(std::max(on_left, on_right) - 2 * scaled(side_margin), scaled(least_window_width),
                                 scaled(usual_plot.width));
    const int x =
        on_right >= on_left ? editor.right() + 2 * scaled(side_margin) : editor.x - 2 * scaled(side_margin) - width;
    // Each further window leaves the title bars of the earlier ones in sight.
    const int drop = rank % 8 * scaled(top_margin);
    return moved_onto_screen({x, area.y + drop, width, std::min(scaled(usual_plot.height), area.height - drop)});
}

} // namespace

std::unique_ptr<Placement> Placement::of_editor(Fl_Window& window) {
    return std::make_unique<Placement>(window, editor_name, editor_box());
}

std::unique_ptr<Placement> Placement::of_plot(Fl_Window& window, int rank) {
    const std::string name = fmt::format("plot-{}", rank + 1);
    return std::make_unique<Placement>(window, name, remembered(name).value_or(plot_box(rank)));
}

Placement::Placement(Fl_Window& window, std::string name, const WindowBox& first)
    : window_(window), name_(std::move(name)), kept_(first) {
    window.resize(first.x, first.y, first.width, first.height);
}

void Placement::keep_soon() {
    constexpr double rest_seconds = 0.2;
    Fl::remove_timeout(on_timeout, this);
    Fl::add_timeout(rest_seconds, on_timeout, this);
}

void Placement::on_timeout(void* placement) {
    static_cast<Placement*>(placement)->keep_now();
}

void Placement::keep_now() {
    Fl::remove_timeout(on_timeout, this);
    const WindowBox now{window_.x(), window_.y(), window_.w(), window_.h()};
    if (now == kept_) return;
    kept_ = now;
    remember(memory_name(name_), fmt::format("{} {} {} {}\n", now.x, now.y, now.width, now.height));
}

} // namespace ritz::desktop
