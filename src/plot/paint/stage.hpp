// A scene under one view, with all that follows from the pair worked out: the values shown, their colours, the
// box to frame and the cut plane.
#pragma once

#include "plot/scene/pieces.hpp"
#include "plot/scene/scene.hpp"

namespace ritz::plot {

/// The length of a field's vector, also where its square would overflow or vanish, as in a run that diverges.
inline double magnitude(const Point& vector) {
    const double quick = length(vector);
    return quick > 1e-150 && quick < 1e150 ? quick : std::hypot(std::hypot(vector.x, vector.y), vector.z);
}

/// The one real number that a field shows at each sample: a part of a complex value, the length of a vector.
class ShownField {
public:
    ShownField(const SampledField& field, ComplexPart part);

    const SampledField& samples() const { return *field_; }
    const Mesh& mesh() const { return *field_->mesh; }
    std::span<const double> values() const { return derived_.empty() ? field_->real[0] : derived_; }
    /// Of a vector, in the part that is shown.
    const std::vector<std::vector<double>>& components() const;
    Point vector(std::size_t sample) const;

private:
    const SampledField* field_;
    ComplexPart part_;
    std::vector<double> derived_;
};

struct LegendEntry {
    Phrase name;
    Colour colour = ink;
    /// A patch of colour, not a line.
    bool is_area = false;
    LineStyle style = LineStyle::solid;
    Marker marker = Marker::none;
};

/// Points along the flow, with its speed at each.
using Streamline = std::vector<Vertex>;

/// Refers to the scene, which must outlive it.
struct Stage {
    Stage(const Scene& shown, const View& chosen);

    Pieces pieces(const Mesh& mesh) const;
    Pieces pieces(const ShownField& field) const;

    bool has_fields() const { return !scalars.empty() || !vectors.empty(); }
    /// What is nearer hides what is farther, rather than what is later what is earlier.
    bool has_depth() const { return view.perspective || !is_flat(box); }

    Colour label_colour(std::optional<int> label) const;
    Colour region_colour(int region) const;
    Colour curve_colour(std::size_t curve) const;
    Colour line_colour(const ColourScale& scale, double value) const;
    /// Those of a line that stands out on any of the scalars' colours, to be drawn one after the other.
    std::vector<Pen> overlay_pens() const;
    Phrase name_phrase(const std::string& name) const { return scene.has_own_legend ? typeset(name) : verbatim(name); }
    std::vector<LegendEntry> legend() const;

    const Scene& scene;
    View view;
    std::vector<ShownField> scalars;
    std::vector<ShownField> vectors;
    std::vector<ShownField> contours;
    std::vector<Streamline> streamlines;
    std::optional<ValueAxis> value_axis;
    BoundingBox box;
    /// Curves alone, seen from the front.
    bool is_graph = false;
    std::optional<Plane> cut;
    ColourScale scalar_scale;
    /// Empty if the arrows are drawn in one colour.
    ColourScale arrow_scale;
    /// Only its isovalues count.
    ColourScale contour_scale;
    /// Those that are told apart by colour, ascending.
    std::vector<int> labels;
    std::vector<int> regions;
};

} // namespace ritz::plot
