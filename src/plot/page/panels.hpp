// Puts the panels of a scene side by side, and fits them to paper. A scene with no panels is its own single one.
#pragma once

#include "plot/page/render.hpp"

namespace ritz::plot {

/// The widths of the columns and the heights of the rows, in units of the page.
struct Sheet {
    /// Shares out a page evenly.
    Sheet(const Scene& scene, double width, double height);

    double width() const;
    double height() const;
    Rectangle cell(std::size_t panel) const;

    std::vector<double> widths;
    std::vector<double> heights;
};

/// A page for each cell, like `style`, with the margins that line up the frames of each row and each column. The
/// stage of an empty panel is null.
std::vector<Page> panel_pages(std::span<const Stage* const> stages, const Sheet& sheet, const Page& style);

/// One figure for each cell.
Figure join_panels(std::vector<Figure> panels, const Sheet& sheet);

/// A scene on its way to a file. It refers to the scene, which must outlive it.
class Printout {
public:
    /// One view for each panel, or none for the scene's own.
    Printout(const Scene& scene, std::span<const View> views);

    double points_per_unit() const;
    /// Of the size that the script asked for, or else of the usual one less the room that the scene leaves empty.
    Sheet sheet() const;
    /// `style` gives all but the size.
    Figure render(const Sheet& sheet, const Page& style) const;

private:
    std::vector<Page> pages(const Sheet& sheet, const Page& style) const;

    const Scene& scene_;
    std::vector<std::optional<Stage>> stages_;
};

} // namespace ritz::plot
