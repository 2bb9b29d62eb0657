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
    static constexpr int help_height = 370;

    /// `report` receives a line of text about what is under the cursor.
    PlotArea(int x, int y, int width, int height, Viewer& viewer, std::function<void(const std::string&)> report);
    ~PlotArea() override;

    /// When the mouse has chosen another panel.
    std::function<void()> on_choice;

    /// After the viewer has changed.
    void invalidate();
    void toggle_help();
    /// By a number of steps, up or down. The lines and the markers go with it.
    void change_text_size(int steps);
    bool shows_help() const { return shows_help_; }
    /// On the viewer's page. The middle, if the mouse is elsewhere.
    Spot cursor() const { return cursor_.value_or(Spot{w() / zoom() / 2, h() / zoom() / 2}); }
    /// How long the last picture took.
    std::chrono::duration<double> drawing_time() const { return drawing_time_; }

    void draw() override;
    int handle(int event) override;
    void resize(int x, int y, int width, int height) override;

private:
    /// FLTK's units in one of the page.
    double zoom() const;
    void fit_page();
    void render();
    void draw_picture();
    void draw_help() const;
    void choose_panel(Spot mouse);
    void drag(Spot to);
    void report_soon();
    static void report_now(void* area);

    Viewer& viewer_;
    std::function<void(const std::string&)> report_;
    int text_size_;
    /// Pixels in one of FLTK's units.
    double density_ = 1;
    /// Red, green and blue for each pixel. Empty when out of date.
    std::vector<unsigned char> bytes_;
    int columns_ = 0;
    int rows_ = 0;
    std::chrono::duration<double> drawing_time_{};
    std::optional<Spot> cursor_;
    Spot pressed_at_;
    int buttons_ = 0;
    bool shows_help_ = false;
};

} // namespace ritz::plot
