// Where a session's plots go: the windows, and the folder of `--plots`.
#pragma once

#include "plot/screen.hpp"
#include "runtime/session.hpp"

namespace ritz {

class Plotter final : public Service {
public:
    explicit Plotter(Session& session);

    /// False if a plot for this window would be seen nowhere, and so need not be made.
    bool wants(Integer window);
    void show(plot::Scene scene, Integer window, bool pause);
    void finish() override;

    // The script's variables.
    bool waits_by_default = false;
    bool never_waits;
    bool has_no_window;

private:
    /// Null if this window is not to be had.
    plot::Screen* screen_for(Integer window);
    void open_screen();
    void save_in_folder(const plot::Scene& scene);

    Session& session_;
    std::unique_ptr<plot::Screen> screen_;
    bool screen_tried_ = false;
    int saved_count_ = 0;
};

} // namespace ritz
