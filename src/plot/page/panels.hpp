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
    Figure render(const Sheet& sheet, Page style) const;

private:
    const Scene& scene_;
    std::vector<std::optional<Stage>> stages_;
};

} // namespace ritz::plot
