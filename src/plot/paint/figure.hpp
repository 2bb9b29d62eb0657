// A finished page: one image, and areas, lines, rectangles and text over it. Units are pixels of a screen, y downwards.
#pragma once

#include "plot/scene/canvas.hpp"
#include "plot/scene/phrase.hpp"

#include <string>
#include <vector>

namespace ritz::plot {

struct Spot {
    double x = 0;
    double y = 0;

    bool operator==(const Spot&) const = default;
};

struct Rectangle {
    double left = 0;
    double top = 0;
    double width = 0;
    double height = 0;

    double right() const { return left + width; }
    double bottom() const { return top + height; }
    Spot centre() const { return {left + width / 2, top + height / 2}; }
    bool contains(Spot spot) const {
        return spot.x >= left && spot.x <= right() && spot.y >= top && spot.y <= bottom();
    }
};

struct Image {
    int width = 0;
    int height = 0;
    /// Row after row, from the top.
    std::vector<Colour> pixels;
};

struct Stroke {
    Pen pen;
    /// Two for each segment.
    std::vector<Spot> ends;
};

struct Area {
    Colour colour = white;
    /// Closed paths. The area is where they wind around a point.
    std::vector<std::vector<Spot>> outlines;
};

struct Patch {
    Rectangle place;
    Colour colour = white;
};

struct Text {
    Phrase phrase;
    /// On the text's middle line.
    Spot anchor;
    /// The anchor is at the text's left end for 0, and at its right end for 1.
    double alignment = 0;
    double size = 12;
    /// Longer text is made smaller.
    double room = 100;
    /// It reads from the bottom to the top.
    bool is_upright = false;
};

struct Margins {
    double left = 0;
    double top = 0;
    double right = 0;
    double bottom = 0;
};

/// The room for a figure, and how finely it is drawn.
struct Page {
    double width = 800;
    double height = 600;
    /// Pixels of the image for one unit of the page.
    double resolution = 1;
    /// Draws four samples for each pixel, which smooths the edges of what is filled.
    bool smooth = false;
    /// Keeps lines as lines and colours as areas, unless they are too many or can be hidden.
    bool vectors = false;
    /// Around the frame. Panels share them with their neighbours, so that their frames line up.
    Margins least_margins;
};

/// Its parts are drawn in the order in which they are declared.
struct Figure {
    double width = 0;
    double height = 0;
    /// The image fills it, and all from the grid to the markers is clipped to it.
    Rectangle frame;
    Image image;
    std::vector<Stroke> grid;
    /// Each hides those before it.
    std::vector<Area> areas;
    std::vector<Stroke> content;
    std::vector<Area> markers;
    std::vector<Patch> patches;
    std::vector<Stroke> rules;
    std::vector<Area> symbols;
    std::vector<Text> texts;
    std::vector<Figure> panels;
    /// Of a panel, within the figure that holds it.
    Spot origin;

    void add_rule(Spot from, Spot to, const Pen& pen = {}) {
        if (rules.empty() || rules.back().pen != pen) rules.push_back({pen, {}});
        rules.back().ends.insert(rules.back().ends.end(), {from, to});
    }

    /// Just outside the rectangle, on whole pixels.
    void add_outline(const Rectangle& inner, const Pen& pen = {}) {
        const std::array<Spot, 4> corners{{{inner.left - 0.5, inner.top - 0.5},
                                           {inner.right() + 0.5, inner.top - 0.5},
                                           {inner.right() + 0.5, inner.bottom() + 0.5},
                                           {inner.left - 0.5, inner.bottom() + 0.5}}};
        for (int i = 0; i < 4; ++i) add_rule(corners[i], corners[(i + 1) % 4], pen);
    }
};

} // namespace ritz::plot
