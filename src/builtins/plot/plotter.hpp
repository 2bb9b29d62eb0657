// Where a session's plots go: the windows, the host, the folder of `--plots`, the panels of a picture and the films.
#pragma once

#include "plot/film/film.hpp"
#include "plot/screen.hpp"
#include "runtime/session.hpp"

#include <map>
#include <mutex>

namespace ritz {

struct PanelPlace {
    int rows = 1;
    int columns = 1;
    /// From 0, row after row.
    int number = 0;
};

class Plotter final : public Service {
public:
    explicit Plotter(Session& session);

    /// False if a plot for this window would be seen nowhere, and so need not be made.
    bool wants(Integer window);
    /// `film` is the file that the scene has been added to, if any.
    void show(plot::Scene scene, Integer window, bool pause, const std::string& film = {});
    /// Returns the window's picture with this panel in it. One that has this panel already, or another grid, is over,
    /// and a new one starts. A picture that the script never shows is shown before the window's next plot.
    plot::Scene add_panel(plot::Scene panel, PanelPlace place, Integer window);
    /// The rate counts for a film's first frame alone.
    void add_frame(const plot::Scene& scene, const std::string& path, double frames_per_second);
    void flush() override;
    void finish() override;
    /// Shows the pictures that lack a panel, and forgets them and the films.
    void start_afresh();

    /// The host's, or empty. It takes what `show` does.
    std::function<void(plot::ScenePtr scene, bool pause, const std::string& film)> listener;

    // The script's variables.
    bool waits_by_default = false;
    bool never_waits;
    bool has_no_window;

private:
    struct PanelPicture {
        plot::Scene scene;
        bool is_shown = true;
    };

    void show_unshown_panels(Integer window);
    /// Null if this window is not to be had.
    plot::Screen* screen_for(Integer window);
    void open_screen();
    void save_in_folder(const plot::Scene& scene);

    Session& session_;
    std::unique_ptr<plot::Screen> screen_;
    bool screen_tried_ = false;
    int saved_count_ = 0;
    std::map<Integer, PanelPicture> pictures_;
    /// By their absolute paths. Only the team's leader has any.
    std::map<std::string, plot::Film> films_;
    /// After Ctrl-C, another thread flushes them.
    std::mutex films_mutex_;
};

} // namespace ritz
