#include "plot/page/panels.hpp"

#include "plot/page/annotations.hpp"
#include "plot/page/axes.hpp"

#include <numeric>

namespace ritz::plot {
namespace {

// In points. One plot is as wide as a page's text.
constexpr std::array<double, 2> usual_size{400, 300};
constexpr std::array<double, 2> usual_panel_size{270, 216};
constexpr double usual_font_size = 8;

double sum_of_first(const std::vector<double>& sizes, std::size_t count) {
    return std::accumulate(sizes.begin(), sizes.begin() + static_cast<std::ptrdiff_t>(count), 0.0);
}

std::size_t row_count(const Scene& scene) {
    return std::max<std::size_t>(scene.panels.size() / scene.panel_columns, 1);
}

} // namespace

Sheet::Sheet(const Scene& scene, double width, double height)
    : widths(scene.panel_columns, width / scene.panel_columns),
      heights(row_count(scene), height / static_cast<double>(row_count(scene))) {}

double Sheet::width() const {
    return sum_of_first(widths, widths.size());
}

double Sheet::height() const {
    return sum_of_first(heights, heights.size());
}

Rectangle Sheet::cell(std::size_t panel) const {
    const std::size_t column = panel % widths.size();
    const std::size_t row = panel / widths.size();
    // Whole units keep the lines of each frame sharp.
    return {std::floor(sum_of_first(widths, column)), std::floor(sum_of_first(heights, row)), widths[column],
            heights[row]};
}

std::vector<Page> panel_pages(std::span<const Stage* const> stages, const Sheet& sheet, const Page& style) {
    const std::size_t columns = sheet.widths.size();
    std::vector<Page> pages(stages.size(), style);
    std::vector<Margins> own(stages.size());
    for (std::size_t i = 0; i < stages.size(); ++i) {
        pages[i].width = sheet.cell(i).width;
        pages[i].height = sheet.cell(i).height;
        if (stages[i] != nullptr) own[i] = lay_out(*stages[i], pages[i]).margins;
    }
    // A view in perspective has no frame to line up.
    const auto is_flat_view = [&](std::size_t i) { return stages[i] != nullptr && !stages[i]->view.perspective; };
    for (std::size_t i = 0; i < stages.size(); ++i)
        for (std::size_t other = 0; other < stages.size(); ++other) {
            if (other == i || !is_flat_view(i) || !is_flat_view(other)) continue;
            Margins& least = pages[i].least_margins;
            if (other / columns == i / columns) {
                least.top = std::max(least.top, own[other].top);
                least.bottom = std::max(least.bottom, own[other].bottom);
            } else if (other % columns == i % columns) {
                least.left = std::max(least.left, own[other].left);
                least.right = std::max(least.right, own[other].right);
            }
        }
    return pages;
}

Figure join_panels(std::vector<Figure> panels, const Sheet& sheet) {
    if (panels.size() == 1) return std::move(panels[0]);
    for (std::size_t i = 0; i < panels.size(); ++i) panels[i].origin = {sheet.cell(i).left, sheet.cell(i).top};
    return {.width = sheet.width(), .height = sheet.height(), .panels = std::move(panels)};
}

Printout::Printout(const Scene& scene, std::span<const View> views)
    : scene_(scene), stages_(std::max<std::size_t>(scene.panels.size(), 1)) {
    for (std::size_t i = 0; i < stages_.size(); ++i)
        if (const Scene* panel = scene.panels.empty() ? &scene : scene.panels[i].get(); panel != nullptr)
            stages_[i].emplace(*panel, views.empty() ? panel->view : views[i]);
}

double Printout::points_per_unit() const {
    return scene_.paper.font_size.value_or(usual_font_size) / number_size;
}

Sheet Printout::sheet() const {
    const std::array<double, 2> all_panels{std::max(usual_panel_size[0] * scene_.panel_columns, usual_size[0]),
                                           usual_panel_size[1] * static_cast<double>(row_count(scene_))};
    const std::array<double, 2> size = scene_.paper.size.value_or(stages_.size() == 1 ? usual_size : all_panels);
    Sheet even(scene_, size[0] / points_per_unit(), size[1] / points_per_unit());
    if (scene_.paper.size) return even;
    Sheet fitted(scene_, 0, 0);
    const std::vector<Page> whole = pages(even, {});
    for (std::size_t i = 0; i < stages_.size(); ++i) {
        if (!stages_[i]) continue;
        const Page page = cropped(*stages_[i], whole[i]);
        double& width = fitted.widths[i % fitted.widths.size()];
        double& height = fitted.heights[i / fitted.widths.size()];
        width = std::max(width, page.width);
        height = std::max(height, page.height);
    }
    return fitted;
}

std::vector<Page> Printout::pages(const Sheet& sheet, const Page& style) const {
    std::vector<const Stage*> stages;
    for (const std::optional<Stage>& stage : stages_) stages.push_back(stage ? &*stage : nullptr);
    return panel_pages(stages, sheet, style);
}

Figure Printout::render(const Sheet& sheet, const Page& style) const {
    const std::vector<Page> all = pages(sheet, style);
    std::vector<Figure> panels(stages_.size());
    for (std::size_t i = 0; i < stages_.size(); ++i)
        if (stages_[i]) panels[i] = plot::render(*stages_[i], all[i]);
    return join_panels(std::move(panels), sheet);
}

} // namespace ritz::plot
