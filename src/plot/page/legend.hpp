// The legend: inside a graph where the curves leave room for it, or else beside the frame.
#pragma once

#include "plot/paint/camera.hpp"

namespace ritz::plot {

class Legend {
public:
    /// Refers to the stage, which must outlive it.
    explicit Legend(const Stage& stage);

    bool empty() const { return entries_.empty(); }
    double width() const { return width_; }
    double height() const;

    /// The top left corner of a place in the frame that no curve crosses in the scene's first view, if there is one.
    std::optional<Spot> place_inside(const Rectangle& frame) const;

    void draw(Spot corner, bool has_box, Figure& figure) const;

private:
    bool is_clear(const Rectangle& place, const Rectangle& frame) const;

    const Stage& stage_;
    std::vector<LegendEntry> entries_;
    double sample_width_ = 0;
    double width_ = 0;
};

} // namespace ritz::plot
