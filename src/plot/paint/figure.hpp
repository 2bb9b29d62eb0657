// A finished page: one image, and areas, lines, rectangles and text over it. Units are pixels of a screen, y downwards.
#pragma once

#include "plot/scene/canvas.hpp"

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
    /// Any bytes. They are drawn, and never interpreted.
    std::string text;
    /// On the text's middle line.
    Spot anchor;
    /// The anchor is at the text's left end for 0, and at its right end for 1.
    double alignment = 0;
    double size = 12;
    /// Longer text is made smaller.
    double room = 100;
};

struct Figure {
    double width = 0;
    double height = 0;
    /// The image fills it, and the areas and the content are clipped to it.
    Rectangle frame;
    Image image;
    /// Each hides those before it.
    std::vector<Area> areas;
    std::vector<Stroke> content;
    std::vector<Patch> patches;
    std::vector<Stroke> rules;
    std::vector<Text> texts;
};

} // namespace ritz::plot
