// What a window does with a scene: it shares out the page, and passes keys and movements to the chosen panel.
#pragma once

#include "plot/page/panels.hpp"
#include "plot/panel_viewer.hpp"

namespace ritz::plot {

class Viewer {
public:
    void show(ScenePtr scene);
    /// In units of the page, each of which has `resolution` pixels.
    void resize(double width, double height, double resolution = 1);

    /// Makes the panel under the cursor the chosen one. Returns whether that is another.
    bool choose(Spot cursor);
    PanelViewer& chosen() { return panels_[chosen_]; }

    /// Returns whether the key is one that changes the view.
    bool press(char key, Spot cursor);
    void zoom(double factor, Spot cursor);

    Figure draw() const;
    std::string describe(Spot cursor) const;

    const ScenePtr& scene() const { return scene_; }
    /// One for each panel.
    std::vector<View> views() const;

private:
    Sheet sheet() const { return {*scene_, page_.width, page_.height}; }
    std::optional<std::size_t> panel_at(Spot cursor) const;
    Spot within(std::size_t panel, Spot cursor) const;
    void share_page();

    ScenePtr scene_;
    Page page_;
    /// That of an empty panel has no scene.
    std::vector<PanelViewer> panels_;
    std::size_t chosen_ = 0;
};

} // namespace ritz::plot
