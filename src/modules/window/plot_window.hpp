// One plot window: the toolbar, the picture, the history slider and the status line.
#pragma once

#include "channel.hpp"
#include "modules/window/desktop/placement.hpp"
#include "plot_area.hpp"

#include <FL/Fl_Box.H>
#include <FL/Fl_Button.H>
#include <FL/Fl_Double_Window.H>
#include <FL/Fl_Slider.H>
#include <list>

namespace ritz::plot {

class PlotWindow final : public Fl_Double_Window {
public:
    /// `notify` tells the script's thread that the channel or `script` has changed. `rank` counts the windows before
    /// this one.
    PlotWindow(Channel& channel, std::atomic<ScriptState>& script, std::string title, int rank,
               std::function<void()> notify);
    ~PlotWindow() override;

    /// Catches up with the channel.
    void refresh();
    std::chrono::duration<double> drawing_time() const { return area_->drawing_time(); }

    int handle(int event) override;
    void resize(int x, int y, int width, int height) override;

private:
    /// A button that shows one flag of the view.
    struct Switch {
        Fl_Button* button;
        bool View::* flag;
    };

    void build_toolbar();
    void build_footer();
    void connect(Fl_Widget& widget, const char* tip, std::function<void()> action);

    bool press_named(int key);
    bool press(char key);
    void go_to(Integer number);
    void go_on();
    void close();
    void toggle_replay();
    static void replay_step(void* window);
    void save(const Scene& scene, const std::vector<View>& views, const std::string& path);
    void choose_file();

    void update_controls();
    void set_status(const std::string& text);

    Channel& channel_;
    std::atomic<ScriptState>& script_;
    std::string title_;
    std::function<void()> notify_;
    Viewer viewer_;
    std::unique_ptr<desktop::Placement> placement_;
    /// Where the last picture was saved.
    std::string folder_ = ".";
    Integer shown_ = 0;
    /// New plots replace the one that is shown, unless the user has gone back.
    bool follows_ = true;
    bool replaying_ = false;

    std::list<std::function<void()>> actions_;
    // The window owns its widgets.
    PlotArea* area_ = nullptr;
    std::vector<Switch> switches_;
    Fl_Button* go_on_ = nullptr;
    Fl_Button* replay_ = nullptr;
    Fl_Slider* cut_slider_ = nullptr;
    Fl_Slider* history_slider_ = nullptr;
    Fl_Box* position_ = nullptr;
    Fl_Box* status_ = nullptr;
    Fl_Box* script_state_ = nullptr;
};

} // namespace ritz::plot
