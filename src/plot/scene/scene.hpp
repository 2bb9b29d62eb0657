// What a plot shows and how it is looked at, as plain data. A scene shares its meshes and owns its values, so it
// can be drawn later, on another thread, while the script goes on.
#pragma once

#include "mesh/core/mesh.hpp"
#include "plot/scene/palettes.hpp"
#include "plot/scene/phrase.hpp"
#include "plot/scene/range.hpp"

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace ritz::plot {

/// A function sampled at the points of a Lattice in each cell. No sample is shared, so jumps stay jumps.
struct SampledField {
    MeshPtr mesh;
    int subdivision = 1;
    /// For each component, the values cell after cell.
    std::vector<std::vector<double>> real;
    /// Empty for a real function.
    std::vector<std::vector<double>> imaginary;
    /// The script's words for each component, if it has any.
    std::vector<std::string> names;
    /// How many fields and curves the script gave before it.
    std::size_t rank = 0;
};

enum class Marker { none, circle, square, triangle, diamond, wedge, plus, cross };
enum class LineStyle { solid, dashed, dotted, dashdot, none };

struct Curve {
    std::vector<Point> points;
    /// If not empty, gives the colour at each point.
    std::vector<double> values;
    /// A piece of a domain's border shows its points and its direction.
    bool is_border = false;
    /// The points are drawn alone, as dots.
    bool is_scatter = false;
    /// For the legend. Curves of one name have one colour.
    std::string name;
    Marker marker = Marker::none;
    LineStyle style = LineStyle::solid;
    /// As a field's.
    std::size_t rank = 0;
};

/// A right triangle under a curve, whose long side has the slope `order`.
struct SlopeTriangle {
    /// From left to right.
    Point from;
    Point to;
    double order = 1;

    Point right_angle() const { return order > 0 ? Point{to.x, from.y} : Point{from.x, to.y}; }
};

struct Axis {
    /// To be typeset.
    std::string label;
    /// The scene's coordinate is the decimal logarithm of the script's.
    bool is_logarithmic = false;
};

/// How a scene is printed, in points. What is not given is chosen to suit it.
struct Paper {
    std::optional<std::array<double, 2>> size;
    /// Of the numbers on the axes. Lines, markers and the other texts keep their proportion to it.
    std::optional<double> font_size;
};

enum class ComplexPart { real, imaginary, modulus, argument };
inline constexpr int complex_part_count = 4;

double complex_part(double real, double imaginary, ComplexPart part);

/// How the user has moved away from the scene's first view.
struct Viewpoint {
    double zoom = 1;
    /// To the right and upwards, in units of half the scene's size.
    double pan_x = 0;
    double pan_y = 0;
    /// In radians.
    double turn = 0;
    double tilt = 0;
    /// Multiplies the distance of the eye, at the same apparent size.
    double focal_length = 1;

    bool operator==(const Viewpoint&) const = default;
};

/// All that the window's keys and mouse can change.
struct View {
    bool perspective = false;
    bool fill = false;
    bool mesh = false;
    bool boundary = true;
    bool colour_bar = true;
    bool grey = false;
    bool black_and_white = false;
    bool lighting = true;
    /// In place of arrows.
    bool streamlines = false;
    /// Of the surfaces of fields in space.
    double opacity = 1;
    bool cut = false;
    /// How far the cut plane has been moved along its normal, in units of half the scene's size.
    double cut_shift = 0;
    /// Replaces the scene's own normal of the cut plane.
    std::optional<int> cut_axis;
    /// Zero asks for round values.
    int isovalue_count = 0;
    double arrow_size = 1;
    double height_scale = 1;
    ComplexPart part = ComplexPart::real;
    /// The values that the colours span; if empty, all that there are.
    Range colour_range;
    Viewpoint viewpoint;

    bool operator==(const View&) const = default;
};

/// The first view in space. What is not given is chosen to show the whole scene.
struct CameraSetting {
    std::optional<Point> position;
    std::optional<Point> focal_point;
    std::optional<Point> up;
    /// In degrees.
    std::optional<double> view_angle;
    /// The distances from the eye between which things are drawn.
    Range clipping;
};

struct Scene {
    std::vector<MeshPtr> meshes;
    std::vector<SampledField> scalars;
    std::vector<SampledField> vectors;
    std::vector<Curve> curves;
    /// Drawn as plain isolines, over the colours of the scalars.
    std::vector<SampledField> contours;
    std::vector<SlopeTriangle> slopes;

    /// Shown as it is.
    std::string caption;
    /// These are typeset.
    std::string title;
    std::string bar_label;
    std::array<Axis, 3> axis_settings;
    /// The names of curves and contours were chosen for the legend, and are typeset too.
    bool has_own_legend = false;
    /// The part of space to show. If it is flat, all heights are shown.
    std::optional<BoundingBox> box;
    bool equal_axes = true;
    bool axes = true;
    bool label_colours = true;
    /// Replace the round values.
    std::vector<double> isovalues;
    std::vector<double> arrow_values;
    int arrow_value_count = 0;
    double arrow_head_size = 1;
    std::vector<double> contour_values;
    int contour_count = 0;
    /// Replaces the default palette, unless it has no colours.
    Palette palette;
    /// The cut removes what lies on the side that the normal points to.
    std::optional<Point> cut_origin;
    std::optional<Point> cut_normal;
    CameraSetting camera;

    View view;
    /// A window goes on looking from where it looked at the previous plot.
    bool keeps_viewpoint = false;
    Paper paper;

    /// A scene with panels shows them, row after row, and nothing of its own. An empty one is null.
    std::vector<std::shared_ptr<const Scene>> panels;
    int panel_columns = 1;
};

using ScenePtr = std::shared_ptr<const Scene>;

inline constexpr int max_isovalue_count = 1000;
inline constexpr double least_arrow_size = 0.5;
inline constexpr double most_arrow_size = 4;
inline constexpr double least_height_scale = 0.01;
inline constexpr double most_height_scale = 100;

inline bool is_flat(const BoundingBox& box) {
    return box.upper.z <= box.lower.z;
}

/// Holds all that the scene shows.
BoundingBox content_box(const Scene& scene);

/// Whether it has only curves in the plane, none of which is a border.
bool is_graph(const Scene& scene);

/// Sets the options that suit the scene's content, for the script's own to override.
void choose_defaults(Scene& scene);

/// The memory that the scene holds apart from its meshes, and the meshes that it keeps alive.
std::size_t own_bytes(const Scene& scene);
std::vector<const Mesh*> meshes_of(const Scene& scene);

} // namespace ritz::plot
