// The row of tabs above the script, each with a cross that closes it.
#pragma once

#include <FL/Fl_Widget.H>
#include <functional>
#include <string>
#include <vector>

namespace ritz::editor {

class TabBar : public Fl_Widget {
public:
    TabBar(int x, int y, int width, int height) : Fl_Widget(x, y, width, height) {}

    void show_tabs(std::vector<std::string> names, int chosen);

    /// These receive the tab's number.
    std::function<void(int)> on_choose, on_close;

    int handle(int event) override;

protected:
    void draw() override;

private:
    /// Tabs share the bar when they no longer fit.
    int tab_width() const;

    std::vector<std::string> names_;
    int chosen_ = 0;
};

} // namespace ritz::editor
