// The widget that shows a Viewer's picture and takes the mouse.
#pragma once

#include "plot/viewer.hpp"

#include <FL/Fl_Widget.H>
#include <chrono>
#include <functional>

namespace ritz::plot {

class PlotArea final : public Fl_Widget {
public:
    /// Of the list of keys.
    static constexpr int help_height = 360;

    /// `report` receives a line of text about what is under the cursor.
    PlotArea(int x, int y, int width, int height, Viewer& viewer, std::function<void(const std::string&)> report);
    ~PlotArea() override;

    /// After the viewer has changed.
    void invalidate();
    void toggle_help();
    bool shows_help() const { return shows_help_; }
    /// The middle, if the mouse is elsewhere.
    Spot cursor() const { return cursor_.value_or(Spot{w() / 2.0, h() / 2.0}); }
    /// How long the last picture took.
    std::chrono::duration<double> drawing_time() const { return drawing_time_; }

    void draw() override;
    int handle(int event) override;
    void resize(int x, int y, int width, int height) override;

private:
    void render();
    void draw_help() const;
    void drag(Spot to);
    void report_soon();
    static void report_now(void* area);

    Viewer& viewer_;
    std::function<void(const std::string&)> report_;
    /// Red, green and blue for each pixel. Empty when out of date.
    std::vector<unsigned char> bytes_;
    std::chrono::duration<double> drawing_time_{};
    std::optional<Spot> cursor_;
    Spot pressed_at_;
    int buttons_ = 0;
    bool shows_help_ = false;
};

} // namespace ritz::plot
