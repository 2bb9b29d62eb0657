// What a window does with one panel: its keys, zoom, pan and rotation. It knows nothing of any toolkit.
#pragma once

#include "plot/page/render.hpp"

namespace ritz::plot {

class PanelViewer {
public:
    /// What the user has changed stays for the next frame of the same animation, and is reset for another plot.
    void show(ScenePtr scene);
    void resize(const Page& page) { page_ = page; }

    /// Returns whether the key is one that changes the view.
    bool press(char key, Spot cursor);
    /// What is under the cursor stays there.
    void zoom(double factor, Spot cursor);
    /// Arguments are displacements on the page.
    void pan(double x, double y);
    void rotate(double x, double y);
    /// From -1 to 1 across the scene. Turns the cut on.
    void place_cut(double shift);

    Figure draw() const { return render(*stage_, page_); }
    /// The coordinates of what is under the cursor, and the field's value there.
    std::string describe(Spot cursor) const;

    const ScenePtr& scene() const { return scene_; }
    /// Null until it has a scene.
    const Stage* stage() const { return stage_ ? &*stage_ : nullptr; }
    const View& view() const { return view_; }
    bool can_cut() const;
    bool keeps_viewpoint() const { return keeps_viewpoint_; }

private:
    bool change_view(char key, Spot cursor);
    void change_isovalue_count(double factor);
    Camera camera() const { return camera_for(*stage_, page_); }
    void restage();

    ScenePtr scene_;
    View view_;
    std::optional<Stage> stage_;
    Page page_;
    bool keeps_viewpoint_ = false;
};

} // namespace ritz::plot
