#include "plot/viewer.hpp"

#include <utility>

namespace ritz::plot {

void Viewer::show(ScenePtr scene) {
    scene_ = std::move(scene);
    const std::vector<ScenePtr> scenes = scene_->panels.empty() ? std::vector{scene_} : scene_->panels;
    std::vector<PanelViewer> panels;
    for (std::size_t i = 0; i < scenes.size(); ++i) {
        const bool goes_on = scenes[i] && panels_.size() == scenes.size();
        panels.push_back(goes_on ? std::move(panels_[i]) : PanelViewer());
        if (scenes[i]) panels.back().show(scenes[i]);
    }
    panels_ = std::move(panels);
    if (chosen_ >= scenes.size() || !scenes[chosen_])
        chosen_ = std::ranges::find_if(scenes, [](const ScenePtr& held) { return held != nullptr; }) - scenes.begin();
    share_page();
}

void Viewer::resize(double width, double height, double resolution) {
    page_ = {width, height, resolution};
    share_page();
}

void Viewer::share_page() {
    if (!scene_) return;
    std::vector<const Stage*> stages;
    for (const PanelViewer& panel : panels_) stages.push_back(panel.stage());
    const std::vector<Page> pages = panel_pages(stages, sheet(), page_);
    for (std::size_t i = 0; i < panels_.size(); ++i) panels_[i].resize(pages[i]);
}

std::optional<std::size_t> Viewer::panel_at(Spot cursor) const {
    for (std::size_t i = 0; i < panels_.size(); ++i)
        if (panels_[i].scene() && sheet().cell(i).contains(cursor)) return i;
    return std::nullopt;
}

Spot Viewer::within(std::size_t panel, Spot cursor) const {
    const Rectangle cell = sheet().cell(panel);
    return {cursor.x - cell.left, cursor.y - cell.top};
}

bool Viewer::choose(Spot cursor) {
    const std::size_t panel = panel_at(cursor).value_or(chosen_);
    return std::exchange(chosen_, panel) != panel;
}

bool Viewer::press(char key, Spot cursor) {
    const Rectangle cell = sheet().cell(chosen_);
    const bool is_inside = panels_.size() == 1 || cell.contains(cursor);
    const bool is_known = chosen().press(key, within(chosen_, is_inside ? cursor : cell.centre()));
    share_page();
    return is_known;
}

void Viewer::zoom(double factor, Spot cursor) {
    chosen().zoom(factor, within(chosen_, cursor));
}

Figure Viewer::draw() const {
    std::vector<Figure> figures;
    for (const PanelViewer& panel : panels_) figures.push_back(panel.scene() ? panel.draw() : Figure());
    Figure figure = join_panels(std::move(figures), sheet());
    if (const Rectangle cell = sheet().cell(chosen_); panels_.size() > 1)
        figure.add_outline({cell.left + 2, cell.top + 2, std::floor(cell.width) - 4, std::floor(cell.height) - 4},
                           {0xbcd6ee, 1});
    return figure;
}

std::string Viewer::describe(Spot cursor) const {
    const std::optional<std::size_t> panel = panel_at(cursor);
    return panel ? panels_[*panel].describe(within(*panel, cursor)) : "";
}

std::vector<View> Viewer::views() const {
    std::vector<View> views;
    for (const PanelViewer& panel : panels_) views.push_back(panel.view());
    return views;
}

} // namespace ritz::plot
